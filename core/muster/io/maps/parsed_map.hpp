#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "muster/base/warnings.hpp"
#include "muster/io/maps/map_legend.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// A map, and how its reader understood the file.
struct ParsedMap {
  Grid grid = {};
  std::string walls = {};   ///< What was taken as walls: `layer "Walls"`.
  std::string advice = {};  ///< For a map without walls: what the file holds, and which key would make walls of it.
  std::string part = {};    ///< Which part of the file this is, or at what scale.
  Warnings warnings = {};
};

/// The bytes of a file that a map refers to, by its path from the map's folder; nothing if there is no such file.
using LinkedFiles = std::function<std::optional<std::string>(std::string_view path)>;

/// A map of any supported format, known by its content or the ending of `name`. Throws InputError, starting with
/// `name`.
ParsedMap parse_map(std::string bytes, const std::string& name, const MapLegend& legend, const LinkedFiles& linked);

}  // namespace muster
