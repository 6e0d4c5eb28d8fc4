#include "muster/world/grid.hpp"

#include <algorithm>
#include <utility>

namespace muster {

Grid::Grid(int width, int height, Tile tile) : width_(width), height_(height), tiles_(new Tile[size()]) {
  if (tile != Tile{}) std::fill_n(tiles_.get(), size(), tile);
}

bool Grid::operator==(const Grid& other) const {
  return width_ == other.width_ && height_ == other.height_ &&
         std::equal(tiles_.get(), tiles_.get() + size(), other.tiles_.get());
}

void Grid::unshare() {
  const auto shared = std::exchange(tiles_, decltype(tiles_)(new Tile[size()]));
  std::copy_n(shared.get(), size(), tiles_.get());
}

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
