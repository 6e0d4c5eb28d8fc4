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
struct Tally {
  MotionTally motion;
  std::int64_t costs_evaluated = 0;
  std::int64_t bids = 0;
  std::int64_t augmentations = 0;
  std::int64_t field_cells_expanded = 0;
  std::int64_t fields_built = 0;
  std::int64_t reassignments = 0;  ///< Assignments made for a group after its first.
  std::int64_t slot_swaps = 0;
  std::int64_t refitted_slots = 0;  ///< Moved after their assignment, because the terrain changed.
  std::int64_t removed = 0;         ///< Units taken away by events.
  double assignment_ms = 0;
  double formation_ms = 0;
  double navigation_ms = 0;  ///< Includes motion.navigation_ms.
  double movement_ms = 0;    ///< Excludes it.
  double last_tick_ms = 0;
};

/// Everything that observers may read.
struct State {
  int tick = 0;  ///< Steps taken.
  std::int64_t revision = 0;
  Grid map;
  Units units;
  std::vector<double> facing;  ///< Of each unit as it stands, in degrees: the orientation of its slot.
  std::vector<Mission> missions;
  std::vector<Plan> plans;
  std::vector<TerrainChange> terrain_changes;
  std::vector<std::string> warnings;
  Tally tally;

  /// Where a unit looks, in degrees: along its way while it moves.
  double heading(std::size_t unit) const {
    return units.velocity[unit] == Vec2{} ? facing[unit] : degrees_of(units.velocity[unit]);
  }
};

}  // namespace muster
