#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/base/sharing.hpp"
#include "muster/motion/yielding/knot_plan.hpp"
#include "muster/motion/yielding/progress.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/units/missions.hpp"

namespace muster {

struct KnotBook {
  struct Record {
    Progress progress;
    int home_at = 0;   ///< A tick.
    int attempts = 0;  ///< Knots for its sake that have not brought it nearer its aim.
    int knots = 0;     ///< The same for all that it has been in.
    int least_cost = pibt::kOutOfReach;
    bool taken = false;  ///< By a knot or a deadlock.
    Vec2 recoil = {};    ///< For its next strand.
  };
  struct Knot {
    std::vector<Strand> strands;
    int advanced_at = 0;  ///< A tick.
    bool care = false;
  };
  /// Units that have given up, for as long as nothing changes for those who were involved.
  struct Deadlock {
    struct Witness {
      int unit;
      std::int64_t mission;
      std::optional<Vec2> post;  ///< Of one that does not yield.
    };
    std::vector<int> stopped;
    std::vector<Witness> witnesses;
    std::shared_ptr<const TerrainView> view;
  };

  std::vector<Record> records;  ///< By unit.
  std::vector<Knot> knots;
  std::vector<Deadlock> deadlocks;
  Scratch<pibt::Fleet> fleet;
};

/// The one way out of a jam, for every model and size. Units that get nowhere, and those in their way, are planned for
/// together on the grid and walk that plan by steering targets. If there is no plan, they stop.
class Knots {
 public:
  Knots(KnotBook& book, Army& army, Missions& missions, const Clock& clock, Warnings& warnings)
      : book_(book), army_(army), units_(army.units()), missions_(missions), clock_(clock), warnings_(warnings) {}

  /// Once a tick, after all other steering. Groups that are `fighting` take no part.
  void untangle(const MotionStep& step, std::span<const std::uint8_t> fighting);
  bool busy() const { return !book_.knots.empty(); }

 private:
  using Knot = KnotBook::Knot;

  Vec2 aim_of(int unit) const;
  bool travels(int unit) const;
  bool can_join(int unit, int stalled) const;
  /// In footprints that the unit could have walked.
  double time_since(int tick, int unit) const;
  double idle(int unit) const { return time_since(book_.records[unit].progress.since(), unit); }
  template <class Visit>
  void for_neighbours(int unit, Vec2 point, double gap, const Visit& visit);

  void look(const MotionStep& step);
  bool is_stalled(int unit);
  bool waits_in_queue(int unit, double patience);
  std::vector<int> units_in_the_way(const Knot& knot);
  void enlist(Knot& knot, int unit);
  void release(const Knot& knot);
  void plan(const MotionStep& step, Knot knot);
  void give_up(const Knot& knot, std::span<const int> obstacles, std::span<const int> units, std::string_view cause);
  bool still_holds(const KnotBook::Deadlock& deadlock) const;

  KnotBook& book_;
  Army& army_;
  const Units& units_;
  Missions& missions_;
  const Clock& clock_;
  Warnings& warnings_;
  std::span<const std::uint8_t> fighting_;
  std::optional<DiscSet> crowd_;  ///< All units, gathered when first needed in a tick.
  std::size_t work_ = 0;
  std::vector<std::uint8_t> queued_;  ///< By unit, for this tick.
};

}  // namespace muster
