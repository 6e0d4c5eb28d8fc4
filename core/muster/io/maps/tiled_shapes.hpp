#pragma once

#include <functional>
#include <vector>

#include "muster/base/vec2.hpp"
#include "muster/io/maps/tiled_node.hpp"
#include "muster/world/grid.hpp"

namespace muster {

struct ObjectOutline {
  std::vector<Vec2> corners;
  bool closed = true;
};

/// An object's shape in the pixels of its layer. A point or a text has no corners.
ObjectOutline outline_of_object(const TiledNode& object);

/// A bound on the steps that `cover_cells` takes.
double cover_work(const ObjectOutline& outline, const Grid& map);

/// Visits, perhaps more than once, each cell whose interior the shape overlaps, or that a line runs through.
/// The corners are in cells.
void cover_cells(const ObjectOutline& outline, const Grid& map, const std::function<void(Cell)>& visit);

}  // namespace muster
