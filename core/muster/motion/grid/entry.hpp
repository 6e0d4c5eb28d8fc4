#pragma once

#include <optional>

#include "muster/motion/grid/board.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster::grid {

/// A unit that is off the nodes.
struct Entrant {
  int unit = 0;
  Vec2 position;
  double radius = 0;
  bool ghost = false;
  double waited = 0;             ///< In cells that it could have travelled.
  bool among_outsiders = false;  ///< Whether there are units of other models, for which it may just have stopped.
};

/// A node nearby that the unit can start towards now. It first insists on the nearest, then looks further, and at last
/// squeezes past other units, so that even a pile of them comes apart. Among outsiders it squeezes only out of a pile.
std::optional<Cell> find_entry(Board& board, const TerrainView& view, const Entrant& entrant);

}  // namespace muster::grid
