#pragma once

#include <vector>

#include "muster/io/maps/tiled_tilesets.hpp"

// The ground that a tile covers, with its tileset's alignment, offset and size.
namespace muster {

/// The collision shapes of a tile that a tile layer has in cell (0, 0), in cells.
std::vector<Outline> shapes_in_cell(const PlacedTile& tile, const Projection& projection);

/// The ground under a tile object, on the screen: its rectangle or, on an isometric map, the diamond at its foot.
Outline footprint_of_object(const EditorNode& object, const PlacedTile& tile, const Projection& projection);

/// The collision shapes of a tile object, on the screen.
std::vector<Outline> shapes_of_object(const EditorNode& object, const PlacedTile& tile, const Projection& projection);

}  // namespace muster
