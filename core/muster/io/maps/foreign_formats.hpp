#pragma once

#include <string_view>

#include "muster/io/text/json_text.hpp"

// Files that people take for maps. Each function throws InputError, saying what the file is and what to do, if it
// knows.
namespace muster {

/// By how the file starts, or how its name ends.
void refuse_foreign_file(std::string_view bytes, std::string_view name);

/// Refuses any JSON or XML document but a Tiled map.
void refuse_foreign_document(const Json& document, std::string_view name);

}  // namespace muster
