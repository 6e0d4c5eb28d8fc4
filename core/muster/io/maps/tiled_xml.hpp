#pragma once

#include <string_view>

#include "muster/io/text/json_text.hpp"

namespace muster {

/// JSON as it is; or a Tiled map, tileset or template in XML, with the keys that Tiled gives it in JSON, so that one
/// reader serves both. Of other XML only the root's name is kept, as "type". Throws InputError, starting with `name`.
Json parse_json_or_tiled_xml(std::string_view text, std::string_view name);

}  // namespace muster
