#pragma once

#include <cstdint>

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

/// Totals over a run.
struct Counters {
  MotionCounters motion;
  std::int64_t costs_evaluated = 0;
  std::int64_t bids = 0;
  std::int64_t augmentations = 0;
  std::int64_t field_cells_expanded = 0;
  std::int64_t fields_built = 0;
  std::int64_t reassignments = 0;  ///< Assignments made for a group after its first.
  std::int64_t slot_swaps = 0;
  std::int64_t refitted_slots = 0;  ///< Moved after their assignment, because the terrain changed.
  std::int64_t removed = 0;         ///< Units taken away by events or by the game.
  std::int64_t casualties = 0;      ///< Units killed in combat.
  std::int64_t fled = 0;            ///< Units that turned to flee.
  double assignment_ms = 0;
  double formation_ms = 0;  ///< Shapes, fitting, and steering a march or a play.
  double combat_ms = 0;
  double navigation_ms = 0;  ///< Includes motion.navigation_ms.
  double movement_ms = 0;    ///< Excludes it.
  double last_tick_ms = 0;
};

}  // namespace muster
