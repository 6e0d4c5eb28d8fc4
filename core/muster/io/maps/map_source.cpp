#include "muster/io/maps/map_source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/world/grid.hpp"

namespace muster {
namespace {

/// Runs `make`, and puts `key` before any error that does not start with a key of the map.
template <class Make>
Grid map_from_key(std::string_view key, const Make& make) {
  try {
    return make();
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    if (message.starts_with(key)) throw;
    throw InputError(fmt::format("{}: {}", key, message));
  }
}

Grid map_without_walls(const MapSource& source, const std::filesystem::path& folder, std::int64_t seed,
                       MapNotes* notes) {
  const bool drawn = !source.rows.empty();
  const bool filed = !source.file.empty();
  if (drawn && filed) throw InputError("map: has both rows and file; keep one of them");
  if ((drawn || filed) && source.generate.kind != GeneratorConfig().kind) {
    throw InputError(fmt::format("map.generate.kind: {} cannot be combined with map.{}; give width and height instead",
                                 excerpt(source.generate.kind), drawn ? "rows" : "file"));
  }
  if (filed) {
    return map_from_key("map.file",
                        [&] { return read_map_file(path_within(folder, source.file), source.legend, notes); });
  }
  if (drawn) {
    check_map_size(std::ssize(source.rows.front()), std::ssize(source.rows), "map.rows");
    return map_from_key("map.rows", [&] { return grid_from_rows(source.rows); });
  }
  if (!source.width && !source.height) throw InputError("map: needs width and height, or rows, or file");
  if (!source.width || !source.height) {
    throw InputError(fmt::format("map.{}: is missing; give both width and height", source.width ? "height" : "width"));
  }
  check_map_size(*source.width, *source.height, "map");
  return map_from_key("map.generate",
                      [&] { return generate_map(source.generate, *source.width, *source.height, seed); });
}

void check_stated_size(const MapSource& source, const Grid& map) {
  const int width = source.width.value_or(map.width());
  const int height = source.height.value_or(map.height());
  if (width == map.width() && height == map.height()) return;
  const bool swapped = width == map.height() && height == map.width();
  const bool wrong_width = width != map.width();
  throw InputError(fmt::format("map.{}: is {}, but map.{} is {} wide and {} high; {}", wrong_width ? "width" : "height",
                               wrong_width ? width : height, source.rows.empty() ? "file" : "rows", map.width(),
                               map.height(), swapped ? "width and height seem to be swapped" : "leave the size out"));
}

double area_on_map(const Rect& rect, const Grid& map) {
  const auto length = [](double start, double size, double side) {
    return std::max(std::min(start + size, side) - std::max(start, 0.0), 0.0);
  };
  return length(rect.x, rect.width, map.width()) * length(rect.y, rect.height, map.height());
}

void add_walls(const std::vector<Rect>& walls, Grid& map) {
  std::string faults;
  double painted = 0;
  for (std::size_t i = 0; i < walls.size() && faults.size() < 2000; ++i) {
    const Rect& wall = walls[i];
    if (area_on_map(wall, map) > 0) {
      painted += area_on_map({wall.x - 1, wall.y - 1, wall.width + 2, wall.height + 2}, map);
      continue;
    }
    faults += fmt::format("{}map.walls.{}: [{}, {}, {}, {}] ", faults.empty() ? "" : "\n", i, wall.x, wall.y,
                          wall.width, wall.height);
    if (wall.width <= 0 || wall.height <= 0) {
      faults += "covers nothing; write [x, y, width, height] with a width and a height above 0";
    } else {
      const bool swapped = area_on_map({wall.y, wall.x, wall.height, wall.width}, map) > 0;
      faults += fmt::format("lies outside the map of {} x {}; {}", map.width(), map.height(),
                            swapped ? "x and y seem to be swapped" : "move it or remove it");
    }
  }
  if (!faults.empty()) throw InputError(faults);
  if (painted > kMaxPaintedCells) {
    throw InputError(fmt::format("map.walls: cover more cells together than the limit of {}; remove those that overlap",
                                 kMaxPaintedCells));
  }
  for (const Rect& wall : walls) map.fill(wall, Tile::of_weight(kWallWeight));
}

}  // namespace

void describe(KeyVisitor& keys, MapSource& source) {
  keys.value({"width", "Width of an open or generated map", "cells", {1, kMaxMapSide}}, &source.width);
  keys.value({"height", "Height of an open or generated map", "cells", {1, kMaxMapSide}}, &source.height);
  keys.value({"walls", "Rectangles [x, y, width, height] of wall, laid over any map", "cells"}, &source.walls);
  keys.value({"rows", "The map in letters, top row first: '.' ground, '#' wall, '2' to '9' a weight"}, &source.rows);
  keys.value({"file", "A Tiled, LDtk, ROS, Moving AI, PNG, PGM or CSV map, relative to the scenario file"},
             &source.file);
  keys.nested({"generate", "Seeded terrain for a map given by width and height"}, source.generate);

  MapLegend& legend = source.legend;
  keys.value(
      {"wall_layers", "Tiled, LDtk: layers that are walls; if none is listed, those named like walls or collision"},
      &legend.wall_layers);
  keys.value({"ignore_layers", "Tiled, LDtk: layers to leave out, such as roofs"}, &legend.ignore_layers);
  keys.value({"wall_property", "Tiled: the property of a tile, layer or object that makes it a wall; \"\" for none"},
             &legend.wall_property);
  keys.value({"weight_property", "Tiled: the property that holds a tile's weight; \"\" for none"},
             &legend.weight_property);
  keys.value({"wall_values",
              "CSV, LDtk: the values that mean a wall, all others being ground. Tiled: global ids of wall tiles"},
             &legend.wall_values);
  keys.value({"wall_below", "Images: a pixel darker than this is a wall; 0 is black and 255 white", "", {0, 255}},
             &legend.wall_below);
  keys.value({"darkest_weight", "Images: the weight of the darkest grey that is no wall", "", {1, kWallWeight - 1}},
             &legend.darkest_weight);
  keys.value({.name = "tile_shapes",
              .help = "Tiled: what the shapes of the tile collision editor are",
              .choices = {{"auto", "Walls, unless wall_layers, wall_property or wall_values says what the walls are"},
                          {"walls", "Walls, beside whatever else marks them"},
                          {"ignore", "Nothing"}}},
             &legend.tile_shapes);
  keys.value({"level", "LDtk: the level's name, or its number from 0 as text; by default the first"}, &legend.level);
  keys.value({.name = "unknown",
              .help = "ROS: what the pixels that are neither free nor occupied are",
              .choices = {{"wall", "Units keep to what was surveyed"}, {"ground", "Units may cross them"}}},
             &legend.unknown);
  keys.value({"pixels_per_cell",
              "Merges squares of this many pixels a side into a cell, which is a wall if any is",
              "",
              {1, kMaxMapSide}},
             &legend.pixels_per_cell);
  keys.value({"ground_values", "CSV: the values that mean ground, all others being walls"}, &legend.ground_values);
  keys.value({"wall_colours", "Images: the colours of walls, such as \"#ff0000\", all others being ground"},
             &legend.wall_colours);
  keys.value({"invert", "Images: light is wall, and black is plain ground"}, &legend.invert);
}

Grid load_map(const MapSource& source, const std::filesystem::path& folder, std::int64_t seed, MapNotes* notes) {
  return with_walls(map_without_walls(source, folder, seed, notes), source);
}

Grid with_walls(Grid map, const MapSource& source) {
  check_stated_size(source, map);
  add_walls(source.walls, map);
  return map;
}

}  // namespace muster
