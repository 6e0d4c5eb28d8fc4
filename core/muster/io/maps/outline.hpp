#pragma once

#include <functional>
#include <vector>

#include "muster/base/vec2.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// A polygon, or a line through its corners.
struct Outline {
  std::vector<Vec2> corners = {};
  bool closed = true;
};

/// The cells from `first` up to, but without, `end`.
struct CellWindow {
  Cell first = {};
  Cell end = {};
};

/// A bound on the steps that `cover_cells` takes.
double cover_work(const Outline& outline, CellWindow window);

/// Whether a stretch of a line lies on the edge between cells, where it covers none.
bool runs_between_cells(const Outline& outline);

/// Visits, perhaps more than once, each cell of the window whose interior the shape overlaps, or that a line runs
/// through. The corners are in cells.
void cover_cells(const Outline& outline, CellWindow window, const std::function<void(Cell)>& visit);

}  // namespace muster
