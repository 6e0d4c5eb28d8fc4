#pragma once

#include <string_view>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/json_text.hpp"

namespace muster {

/// A map of the Tiled editor, one tile a cell. Throws InputError, naming `name` and the key.
ParsedMap read_tiled_map(const Json& document, std::string_view name, const MapLegend& legend,
                         const LinkedFiles& linked);

}  // namespace muster
