#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "muster/motion/movement_model.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// One assignment of units to slots, as it was made.
struct Plan {
  int order = 0;
  int tick = 0;
  std::vector<int> units;  ///< Those that got a slot.
  std::vector<Vec2> starts;
  std::vector<Vec2> slots;
  double cost = 0;
  int unplaced = 0;
  int moved_slots = 0;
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
  std::vector<Mission> missions;
  std::vector<Plan> plans;
  std::vector<TerrainChange> terrain_changes;
  std::vector<std::string> warnings;
  Tally tally;
};

}  // namespace muster
