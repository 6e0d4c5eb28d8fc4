#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/units/missions.hpp"

namespace muster {

struct StandoffBook {
  /// Where a unit was when it last moved on.
  struct Mark {
    Vec2 position;
    int tick = 0;
  };

  struct Yielder {
    int unit;
    Vec2 from;
    Vec2 passing_place;
  };

  struct Standoff {
    int passer;
    std::vector<Yielder> yielders;
    int passed_at;  ///< A tick.
    int ends_at;    ///< Those without a slot are led back until this one.
  };

  std::vector<Mark> marks;
  std::vector<Standoff> standoffs;
  PathFinder finder;
};

/// Each model has its own rules for giving way, and cannot apply them to a unit of another. But all follow steering
/// targets. So a unit that gets nowhere has the units of other models on its way wait in passing places while it
/// passes.
class Standoffs {
 public:
  Standoffs(StandoffBook& book, Army& army, const Missions& missions, const Clock& clock, MotionCounters& counters)
      : book_(book), army_(army), missions_(missions), clock_(clock), counters_(counters) {}

  /// Once a tick. Groups that are `fighting` neither ask for way nor give it.
  void settle(std::span<const std::uint8_t> fighting);
  bool busy() const { return !book_.standoffs.empty(); }

 private:
  using Mark = StandoffBook::Mark;
  using Yielder = StandoffBook::Yielder;
  using Standoff = StandoffBook::Standoff;

  const MovementMethod* model_of(int unit) const { return missions_.of(unit).model; }
  bool has_several_models() const;
  void look_for_stalls(std::span<const std::uint8_t> fighting);
  /// The first stretch of the way to its slot, from where it stands.
  std::vector<Vec2> way_of(int unit);
  std::optional<Standoff> clear_way(int passer, std::span<const std::uint8_t> fighting);

  StandoffBook& book_;
  Army& army_;
  const Missions& missions_;
  const Clock& clock_;
  MotionCounters& counters_;
};

}  // namespace muster
