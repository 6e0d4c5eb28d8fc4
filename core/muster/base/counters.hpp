#pragma once

#include <cstdint>
#include <optional>
#include <vector>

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
  std::int64_t refitted_slots = 0;     ///< Moved after their assignment, because the terrain changed.
  std::int64_t removed = 0;            ///< Units taken away by events or by the game.
  std::int64_t casualties = 0;         ///< Units killed in combat.
  std::int64_t fled = 0;               ///< Units that turned to flee.
  std::optional<std::int64_t> rounds;  ///< That units have completed; nothing until an order repeats.
  double assignment_ms = 0;
  double formation_ms = 0;  ///< Shapes, fitting, and steering a march or a play.
  double combat_ms = 0;
  double navigation_ms = 0;  ///< Includes motion.navigation_ms.
  double movement_ms = 0;    ///< Excludes it.
  double last_tick_ms = 0;
};

/// How well formations kept their shape. An error is the root mean square distance of a formation's units from their
/// moving slots after one tick of marching; forming up, fighting and crossing a gap in disorder are not marching.
struct MarchFigures {
  std::int64_t ticks = 0;  ///< Errors taken.
  double error_sum = 0;
  double error_peak = 0;
  std::optional<double> straight_error_peak;  ///< Over the ticks without a turn.
  std::int64_t breaks = 0;
  std::int64_t leader_changes = 0;
  /// From each break, change of members or end of a fight until the formation stood again.
  std::vector<double> reform_seconds;
  std::optional<double> anchor_drift;  ///< The farthest that a halted anchor got from its goal, in cells.
  std::optional<double> anchor_spin;   ///< And from its facing, in degrees.
};

}  // namespace muster
