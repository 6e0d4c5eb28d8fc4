#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "muster/base/sharing.hpp"
#include "muster/base/vec2.hpp"

namespace muster {

/// Cell (x, y) covers [x, x + 1) by [y, y + 1).
struct Cell {
  int x = 0;
  int y = 0;

  friend constexpr bool operator==(Cell, Cell) = default;
  friend constexpr Cell operator+(Cell a, Cell b) { return {a.x + b.x, a.y + b.y}; }
};

/// Rounds down without a library call; baseline x86 has no instruction for it.
constexpr int floor_to_int(double value) {
  const int truncated = static_cast<int>(value);
  return truncated - static_cast<int>(value < truncated);
}
constexpr Cell cell_of(Vec2 point) { return {floor_to_int(point.x), floor_to_int(point.y)}; }
constexpr Vec2 centre_of(Cell cell) { return {cell.x + 0.5, cell.y + 0.5}; }

constexpr std::uint8_t kWallWeight = 255;

enum class Surface : std::uint8_t { ground, water, low_wall, wall };

struct Tile {
  Surface surface = Surface::ground;
  std::uint8_t weight = 1;  ///< Route cost of a cell's length, 1 to 254, for whoever can enter.

  /// Ground of that weight, or a wall for 255.
  static constexpr Tile of_weight(int weight) {
    return weight == kWallWeight ? Tile{Surface::wall, 1} : Tile{Surface::ground, static_cast<std::uint8_t>(weight)};
  }
  /// As a land unit sees it: 255 for anything but ground.
  constexpr std::uint8_t land_weight() const { return surface == Surface::ground ? weight : kWallWeight; }
  friend constexpr bool operator==(Tile, Tile) = default;
};

/// In force for positions after `tick`.
struct TerrainChange {
  int tick = 0;
  Cell cell;
  Tile tile;
};

/// The map. Outside it is wall. Copies share their tiles until one is changed.
class Grid {
 public:
  Grid() = default;
  Grid(int width, int height, Tile tile = {});

  int width() const { return width_; }
  int height() const { return height_; }
  bool contains(Cell cell) const { return cell.x >= 0 && cell.y >= 0 && cell.x < width_ && cell.y < height_; }
  Tile at(Cell cell) const { return contains(cell) ? tiles_[index(cell)] : Tile::of_weight(kWallWeight); }
  void set(Cell cell, Tile tile) {
    if (is_shared(tiles_)) unshare();
    tiles_[index(cell)] = tile;
  }

  /// The map's cells whose interior `rect` overlaps, row by row.
  std::vector<Cell> cells_under(const Rect& rect) const;
  void fill(const Rect& rect, Tile tile);

  bool operator==(const Grid& other) const;

 private:
  std::size_t size() const { return static_cast<std::size_t>(width_) * height_; }
  std::ptrdiff_t index(Cell cell) const { return static_cast<std::ptrdiff_t>(cell.y) * width_ + cell.x; }
  void unshare();

  int width_ = 0;
  int height_ = 0;
  std::shared_ptr<Tile[]> tiles_;  // NOLINT(modernize-avoid-c-arrays)
};

/// The tile of a map letter: Moving AI's, '#' for a wall, 'L' for a low wall, '1' to '9' for a weight.
std::optional<Tile> tile_of_letter(char letter);

/// A map drawn in letters, top row first. Throws InputError, naming the row, if it is ragged or a letter is unknown.
Grid grid_from_rows(const std::vector<std::string>& rows);

}  // namespace muster
