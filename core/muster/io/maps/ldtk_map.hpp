#pragma once

#include <string_view>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/json_text.hpp"

namespace muster {

/// Whether it is a project of the LDtk editor, or a level in a file of its own.
bool is_ldtk_document(const Json& document);

/// The level that the legend chooses, on the grid of its finest wall layer. Throws InputError, naming `name` and the
/// key.
ParsedMap read_ldtk_map(const Json& document, std::string_view name, const MapLegend& legend,
                        const LinkedFiles& linked);

}  // namespace muster
