#pragma once

#include <string_view>

#include "muster/io/maps/parsed_map.hpp"

// Maps with one number for each cell. Each function throws InputError, starting with `name`.
namespace muster {

/// Weights from 1 to 254 and 255 for a wall; or, if the legend has wall values, those for walls and any other for
/// ground.
ParsedMap parse_csv_map(std::string_view text, std::string_view name, const MapLegend& legend);

/// PNG or PGM, one pixel a cell: dark is wall, grey is weight, and white or transparent is plain ground.
ParsedMap parse_image_map(std::string_view bytes, std::string_view name, const MapLegend& legend);

}  // namespace muster
