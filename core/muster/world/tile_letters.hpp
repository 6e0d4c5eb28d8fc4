#pragma once

#include <optional>
#include <string>
#include <vector>

#include "muster/world/grid.hpp"

namespace muster {

/// The tile of a map letter: Moving AI's, '#' for a wall, 'L' for a low wall, '1' to '9' for a weight.
std::optional<Tile> tile_of_letter(char letter);

/// A map drawn in letters, top row first. Throws InputError, naming the row, if it is ragged or a letter is unknown.
Grid grid_from_rows(const std::vector<std::string>& rows);

}  // namespace muster
