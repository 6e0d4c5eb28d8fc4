#pragma once

#include <cstdint>
#include <list>
#include <optional>
#include <span>
#include <vector>

#include "muster/motion/grid/pibt/search.hpp"

namespace muster::pibt {

/// Notices where PIBT has stalled, closes a window of nodes round the place, has a search over configurations solve
/// what lies inside, and leads those units through its plan. Each time the same unit needs it, the window and the
/// search's allowance are larger, up to all the ground there is.
class Rescues {
 public:
  /// Notes that a unit has come nearer its goal than ever before.
  void note_progress(const Agent& agent, double now);
  /// Opens windows round units that have stalled. `members` are those on the nodes, highest priority first.
  void look_for_stalls(const Units& units, Fleet& fleet, Guide& guide, std::span<const int> members, double now);
  /// Works on the searches, and has `stepper` take the next steps of the plans.
  void advance(Fleet& fleet, Guide& guide, Stepper& stepper, std::int64_t& budget, double now);
  /// Ends the rescue that a unit is part of, if any.
  void call_off(Fleet& fleet, int unit);

 private:
  struct Rescue {
    int number;
    int unit;  ///< For whose sake.
    int target;
    std::int64_t allowance;
    std::vector<int> window;
    std::vector<int> party;
    std::optional<ConfigurationSearch> search;
    std::vector<ConfigurationSearch::Configuration> plan;
  };
  void open(const Units& units, Fleet& fleet, Guide& guide, int unit);
  void begin_search(Fleet& fleet, Guide& guide, Rescue& rescue);
  bool carry_on(Fleet& fleet, Guide& guide, Stepper& stepper, Rescue& rescue, std::int64_t& budget);
  void close(Fleet& fleet, const Rescue& rescue);
  double last_progress_near(const Agent& agent) const;

  std::list<Rescue> rescues_;
  int opened_ = 0;
  std::vector<double> progress_at_;  ///< In seconds, for each square of the map.
};

}  // namespace muster::pibt
