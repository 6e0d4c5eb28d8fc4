#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "muster/base/angles.hpp"
#include "muster/motion/movement_model.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// One assignment of units to slots, as it was made.
struct Plan {
  int order = 0;           ///< Its index in `State::plans`.
  int tick = 0;            ///< When the units got their slots.
  int scenario_order = 0;  ///< The index, in `Scenario::orders`, of the order that it serves.
  int group = 0;
  std::vector<int> units;  ///< Those that got a slot.
  std::vector<Vec2> starts;
  std::vector<Vec2> slots;
  double cost = 0;
  std::optional<double> optimum;  ///< The least possible `cost`, where it is known.
  int delay_ticks = 0;            ///< From the order to its slots, under a budget of work.
  int unplaced = 0;
  int moved_slots = 0;
  int role_mismatches = 0;
};

/// In force for positions after `tick`.
struct TerrainChange {
  int tick = 0;
  Cell cell;
  Tile tile;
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
  std::int64_t removed = 0;         ///< Units taken away by events.
  std::int64_t casualties = 0;      ///< Units killed in combat.
  std::int64_t fled = 0;            ///< Units that turned to flee.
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

/// Everything that observers may read.
struct State {
  int tick = 0;  ///< Steps taken.
  std::int64_t revision = 0;
  Grid map;
  Units units;
  std::vector<double> facing;  ///< Of each unit as it stands, in degrees: the orientation of its slot.
  std::vector<double> health;
  std::vector<Mission> missions;
  std::vector<Plan> plans;
  std::vector<TerrainChange> terrain_changes;
  std::vector<std::string> warnings;
  Counters tally;
  MarchFigures march;

  /// Where a unit looks, in degrees: along its way while it moves.
  double heading(std::size_t unit) const {
    return units.velocity[unit] == Vec2{} ? facing[unit] : degrees_of(units.velocity[unit]);
  }
};

}  // namespace muster
