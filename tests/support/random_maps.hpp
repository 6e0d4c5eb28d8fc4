#pragma once

#include <vector>

#include "muster/base/random.hpp"
#include "muster/world/grid.hpp"

namespace muster::test {

inline std::vector<Cell> all_cells(const Grid& grid) { return grid.cells_under({0, 0, 1e9, 1e9}); }

/// Cells drawn one by one, so that every awkward pattern of corners and pockets turns up.
inline Grid speckled_map(int seed, int width, int height, double wall_share, int max_weight = 1) {
  Random random(seed, "speckles");
  Grid grid(width, height);
  for (const Cell cell : all_cells(grid)) {
    const bool wall = random.uniform() < wall_share;
    grid.set(cell, Tile::of_weight(wall ? kWallWeight : 1 + random.below(max_weight)));
  }
  return grid;
}

}  // namespace muster::test
