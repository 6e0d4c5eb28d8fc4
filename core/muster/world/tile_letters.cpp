#include "muster/world/tile_letters.hpp"

#include <fmt/format.h>

#include "muster/base/error.hpp"

namespace muster {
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
