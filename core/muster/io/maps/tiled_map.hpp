#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "muster/io/maps/map_legend.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// The text of an external tileset, given its path as the map spells it. Throws InputError.
using TilesetLoader = std::function<std::string(std::string_view source)>;

/// A map saved by the Tiled editor as JSON, one tile a cell. Throws InputError, naming `name` and the key.
Grid parse_tiled_map(std::string_view text, std::string_view name, const MapLegend& legend, const TilesetLoader& load);

}  // namespace muster
