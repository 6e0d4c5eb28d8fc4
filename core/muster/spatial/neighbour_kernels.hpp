#pragma once

#include "muster/spatial/neighbour_grid.hpp"

namespace muster {

struct NeighbourQuery {
  const Body* bodies;
  int first;  ///< The block's first place.
  Window window;
  float range;
  float largest_radius;
  bool many;  ///< Keep Neighbours::kMost rather than Neighbours::kUsual.
};

/// Nearness is that of the discs, not of their centres, so a large neighbour that touches is never left out.
void select_neighbours(const NeighbourQuery& query, bool simd, Neighbours& neighbours);

}  // namespace muster
