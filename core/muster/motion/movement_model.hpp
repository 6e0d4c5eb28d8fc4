#pragma once

#include <cstdint>
#include <span>

#include "muster/base/executor.hpp"
#include "muster/motion/units.hpp"

namespace muster {

/// Conflicts of the "tiles" model, by kind.
struct TileConflicts {
  std::int64_t same_cell = 0;
  std::int64_t swap = 0;
  std::int64_t following = 0;
  std::int64_t diagonal = 0;
  std::int64_t standing = 0;
};

/// Totals over a run.
struct MotionCounters {
  std::int64_t neighbours_tested = 0;
  std::int64_t cells_expanded = 0;
  std::int64_t searches = 0;
  std::int64_t repaths = 0;  ///< Searches by a unit that already had a route to the same place.
  TileConflicts conflicts;
  double navigation_ms = 0;  ///< Searches made while moving: part of the step's time, reported as navigation.
};

/// What a movement model works on for one tick.
struct MotionStep {
  Units& units;
  std::span<const Mission> missions;
  const Executor& executor;
  MotionCounters& tally;
  int tick;  ///< Steps taken so far.
  double dt;
  double arrival_radius;
  /// Changes whenever a unit is added or removed, or a slot, a mission or the terrain changes; not for leads.
  /// A model then compares each unit with what it remembers.
  std::int64_t revision;
};

class MovementModel {
 public:
  virtual ~MovementModel() = default;
  /// Writes the position and velocity of `members`: the living units that use this model, in rising order.
  virtual void move(const MotionStep& step, std::span<const int> members) = 0;
};

}  // namespace muster
