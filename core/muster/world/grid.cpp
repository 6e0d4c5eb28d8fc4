#include "muster/world/grid.hpp"

#include <algorithm>

namespace muster {

std::vector<Cell> Grid::cells_under(const Rect& rect) const {
  std::vector<Cell> cells;
  if (rect.width <= 0 || rect.height <= 0) return cells;
  const auto clipped = [](double edge, int size) { return static_cast<int>(std::clamp<double>(edge, 0, size)); };
  const int right = clipped(std::ceil(rect.x + rect.width), width_);
  const int bottom = clipped(std::ceil(rect.y + rect.height), height_);
  for (int y = clipped(rect.y, height_); y < bottom; ++y) {
    for (int x = clipped(rect.x, width_); x < right; ++x) cells.push_back({x, y});
  }
  return cells;
}

void Grid::fill(const Rect& rect, Tile tile) {
  for (const Cell cell : cells_under(rect)) set(cell, tile);
}

}  // namespace muster
