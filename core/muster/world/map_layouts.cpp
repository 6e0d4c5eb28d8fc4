#include <fmt/format.h>

#include <algorithm>

#include "muster/world/map_generator.hpp"
#include "muster/world/steps.hpp"

namespace muster {
namespace {

constexpr Tile kWallTile = Tile::of_weight(kWallWeight);

Rect block(int x, int y, int width, int height) { return {1.0 * x, 1.0 * y, 1.0 * width, 1.0 * height}; }

/// Rooms along one side of the map, with a wall between each two. The last takes what is left over.
struct RoomRow {
  int length;
  int room;
  int wall;

  int count() const { return std::max(1, (length + wall) / (room + wall)); }
  int start(int number) const { return number * (room + wall); }
  int size(int number) const { return number + 1 == count() ? length - start(number) : room; }
};

/// Rooms joined by a depth-first spanning tree of doors, and by a share of the other doors.
void draw_lattice(Grid& grid, const GeneratorConfig& config, int room_size, Random& random) {
  const int wall = config.wall_thickness;
  const RoomRow across = {grid.width(), room_size, wall};
  const RoomRow down = {grid.height(), room_size, wall};
  const auto open_door = [&](Cell one, Cell other) {
    const bool in_upright_wall = one.x != other.x;
    const Cell later = {std::max(one.x, other.x), std::max(one.y, other.y)};
    const int side = in_upright_wall ? down.size(later.y) : across.size(later.x);
    const int width = std::min(config.passage_width, side);
    const int shift = random.below(side - width + 1);
    const Cell corner = {across.start(later.x), down.start(later.y)};
    grid.fill(in_upright_wall ? block(corner.x - wall, corner.y + shift, wall, width)
                              : block(corner.x + shift, corner.y - wall, width, wall),
              Tile{});
  };
  for (int x = 1; x < across.count(); ++x) grid.fill(block(across.start(x) - wall, 0, wall, grid.height()), kWallTile);
  for (int y = 1; y < down.count(); ++y) grid.fill(block(0, down.start(y) - wall, grid.width(), wall), kWallTile);

  Grid rooms(across.count(), down.count());  // A room is a wall here once visited.
  std::vector<Cell> trail = {{random.below(rooms.width()), random.below(rooms.height())}};
  rooms.set(trail.back(), kWallTile);
  while (!trail.empty()) {
    const Cell room = trail.back();
    std::array<Cell, kStraightStepCount> fresh;
    int count = 0;
    for (int step = 0; step < kStraightStepCount; ++step) {
      if (rooms.at(room + kSteps[step]) != kWallTile) fresh[count++] = room + kSteps[step];
    }
    if (count == 0) {
      trail.pop_back();
      continue;
    }
    const Cell entered = fresh[random.below(count)];
    trail.push_back(entered);
    rooms.set(entered, kWallTile);
    open_door(room, entered);
    for (int step = 0; step < kStraightStepCount; ++step) {
      const Cell other = entered + kSteps[step];
      if (other == room || !rooms.contains(other) || rooms.at(other) != kWallTile) continue;
      if (random.uniform() < config.loops) open_door(entered, other);
    }
  }
}

}  // namespace

void draw_scattered(Grid& grid, const GeneratorConfig& config, Random& random) {
  double walls_wanted = config.density * grid.width() * grid.height();
  while (walls_wanted >= 1) {
    const int width = 1 + random.below(std::min(config.feature_size, grid.width()));
    const int height = 1 + random.below(std::min(config.feature_size, grid.height()));
    const int x = random.below(grid.width() + width - 1) - width + 1;
    const int y = random.below(grid.height() + height - 1) - height + 1;
    for (const Cell cell : grid.cells_under(block(x, y, width, height))) {
      if (grid.at(cell) != kWallTile) --walls_wanted;
      grid.set(cell, kWallTile);
    }
  }
}

void draw_rooms(Grid& grid, const GeneratorConfig& config, Random& random) {
  draw_lattice(grid, config, config.room_size, random);
}

void draw_maze(Grid& grid, const GeneratorConfig& config, Random& random) {
  draw_lattice(grid, config, config.passage_width, random);
}

void draw_chokepoint(Grid& grid, const GeneratorConfig& config, Random& /*random*/) {
  const int band = grid.height() / config.gaps;
  if (config.passage_width >= band) {
    throw InputError(fmt::format(
        "map.generate.passage_width: {} gaps of {} cells leave no wall in a map {} high; use fewer or narrower gaps",
        config.gaps, config.passage_width, grid.height()));
  }
  const int left = (grid.width() - config.wall_thickness) / 2;
  grid.fill(block(left, 0, config.wall_thickness, grid.height()), kWallTile);
  for (int gap = 0; gap < config.gaps; ++gap) {
    const int top = gap * grid.height() / config.gaps + (band - config.passage_width) / 2;
    grid.fill(block(left, top, config.wall_thickness, config.passage_width), Tile{});
  }
}

// Value noise: random heights on a coarse lattice, blended in between.
void draw_weighted(Grid& grid, const GeneratorConfig& config, Random& random) {
  const std::uint64_t salt = random.bits();
  const int pitch = config.feature_size;
  const auto height = [&](int x, int y) { return Random(salt + (static_cast<std::uint64_t>(y) << 32) + x).uniform(); };
  const auto blend = [pitch](double from, double to, int at) { return from + (to - from) * (at % pitch) / pitch; };
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) {
      const auto along_row = [&](int row) { return blend(height(x / pitch, row), height(x / pitch + 1, row), x); };
      // Squaring leaves valleys of plain ground to route through.
      const double level = square(blend(along_row(y / pitch), along_row(y / pitch + 1), y));
      grid.set({x, y}, Tile::of_weight(1 + static_cast<int>(level * config.max_weight)));
    }
  }
}

}  // namespace muster
