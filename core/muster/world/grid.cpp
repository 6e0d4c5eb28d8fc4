#include "muster/world/grid.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "muster/base/error.hpp"

namespace muster {

Grid::Grid(int width, int height, Tile tile) : width_(width), height_(height), tiles_(new Tile[size()]) {
  if (tile != Tile{}) std::fill_n(tiles_.get(), size(), tile);
}

bool Grid::operator==(const Grid& other) const {
  return width_ == other.width_ && height_ == other.height_ &&
         (tiles_ == other.tiles_ || std::equal(tiles_.get(), tiles_.get() + size(), other.tiles_.get()));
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

namespace {

std::string shown_letter(char letter) {
  if (letter >= ' ' && letter <= '~') return fmt::format("'{}'", letter);
  return fmt::format("byte 0x{:02X}", static_cast<unsigned char>(letter));
}

}  // namespace

std::optional<Tile> tile_of_letter(char letter) {
  if (letter >= '1' && letter <= '9') return Tile::of_weight(letter - '0');
  switch (letter) {
    case '.':
    case 'G':
    case 'S':
    case 'E':  // An emitter in the League of Robot Runners.
      return Tile{};
    case 'W':
      return Tile{Surface::water, 1};
    case 'L':
      return Tile{Surface::low_wall, 1};
    case '#':
    case '@':
    case 'O':
    case 'T':
      return Tile::of_weight(kWallWeight);
    default:
      return std::nullopt;
  }
}

Grid grid_from_rows(const std::vector<std::string>& rows) {
  if (rows.empty() || rows.front().empty()) throw InputError("row 0 is empty; a map needs at least one cell");
  for (std::size_t y = 0; y < rows.size(); ++y) {
    for (std::size_t x = 0; x < rows[y].size(); ++x) {
      if (tile_of_letter(rows[y][x])) continue;
      throw InputError(
          fmt::format("row {}, column {}: {} is not a map letter; use . G S E for ground, 1 to 9 for a weight, "
                      "W for water, L for a low wall, or # @ O T for a wall",
                      y, x, shown_letter(rows[y][x])));
    }
    if (rows[y].size() != rows.front().size()) {
      throw InputError(fmt::format("row {} has {} letters but row 0 has {}; make all rows equally long", y,
                                   rows[y].size(), rows.front().size()));
    }
  }
  Grid grid(static_cast<int>(rows.front().size()), static_cast<int>(rows.size()));
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) grid.set({x, y}, tile_of_letter(rows[y][x]).value_or(Tile{}));
  }
  return grid;
}

}  // namespace muster
