#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// What marks a wall or a weight, for the map formats that leave it open.
struct MapLegend {
  std::vector<std::string> wall_layers;
  std::vector<std::string> ignore_layers;
  std::string wall_property = "collides";
  std::string weight_property = "weight";
  std::vector<double> wall_values;
  int wall_below = 64;
  int darkest_weight = 9;
  std::string tile_shapes = "auto";
  std::string level;
  std::string unknown = "wall";
  int pixels_per_cell = 1;
  std::vector<double> ground_values;
  std::vector<std::string> wall_colours;
  bool invert = false;
};

/// Where a map lies in a world of metres whose y points up.
struct MapFrame {
  double cell_size = 1;
  Vec2 top_left;
};

/// A map, and how its reader understood the file.
struct ParsedMap {
  Grid grid = {};
  std::string walls = {};   ///< What was taken as walls: `layer "Walls"`.
  std::string advice = {};  ///< For a map without walls: what the file holds, and which key would make walls of it.
  std::string part = {};    ///< Which part of the file this is, or at what scale.
  Warnings warnings = {};
  std::optional<MapFrame> frame = {};
};

/// The bytes of a file that a map refers to, by its path from the map's folder; nothing if there is no such file.
using LinkedFiles = std::function<std::optional<std::string>(std::string_view path)>;

/// A map of any supported format, known by its content or the ending of `name`. Throws InputError, starting with
/// `name`.
ParsedMap parse_map(std::string bytes, const std::string& name, const MapLegend& legend, const LinkedFiles& linked);

/// Throws InputError, starting with `name`, unless a map of this size is within the limits.
void check_map_size(std::int64_t width, std::int64_t height, std::string_view name,
                    std::string_view remedy = "crop it or use larger cells");

// Maps with one number for each cell. Each function throws InputError, starting with `name`.
/// Weights from 1 to 254 and 255 for a wall; or, if the legend has wall values, those for walls and any other for
/// ground.
ParsedMap parse_csv_map(std::string_view text, std::string_view name, const MapLegend& legend);

/// PNG or PGM, one pixel a cell: dark is wall, grey is weight, and white or transparent is plain ground.
ParsedMap parse_image_map(std::string_view bytes, std::string_view name, const MapLegend& legend);

/// The YAML file of a ROS occupancy map, one pixel of its image a cell. Throws InputError, starting with `name`.
ParsedMap parse_ros_map(std::string_view text, std::string_view name, const MapLegend& legend,
                        const LinkedFiles& linked);

// Files that people take for maps. Each function throws InputError, saying what the file is and what to do, if it
// knows.
/// By how the file starts, or how its name ends.
void refuse_foreign_file(std::string_view bytes, std::string_view name);

/// Refuses any JSON or XML document but a Tiled map.
void refuse_foreign_document(const Json& document, std::string_view name);

}  // namespace muster
