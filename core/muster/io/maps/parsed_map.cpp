#include "muster/io/maps/parsed_map.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/maps/editor_node.hpp"
#include "muster/io/maps/image.hpp"
#include "muster/io/maps/moving_ai.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

ParsedMap parse_by_format(std::string bytes, const std::string& name, const MapLegend& legend,
                          const LinkedFiles& linked) {
  const auto ends_in = [lower = in_lower_case(name)](auto... endings) { return (lower.ends_with(endings) || ...); };
  refuse_foreign_file(bytes, name);
  if (is_image(bytes) || ends_in(".png", ".pgm")) return parse_image_map(bytes, name, legend);

  const std::string text = decode_text(std::move(bytes), name);
  refuse_foreign_file(text, name);
  std::string_view first_line = LineReader(text, name).next().value_or("");
  if (first_line.empty()) throw InputError(name + ": is empty; a map needs at least one cell");
  if (ends_in(".yaml", ".yml") || first_line.starts_with("image:")) return parse_ros_map(text, name, legend, linked);
  if (first_line.starts_with('{') || ends_in(".json", ".tmj", ".tmx", ".ldtk", ".ldtkl") ||
      (first_line.starts_with('<') && !ends_in(".csv", ".tsv"))) {
    const Json document = parse_json_or_tiled_xml(text, name);
    if (is_ldtk_document(document)) return read_ldtk_map(document, name, legend, linked);
    refuse_foreign_document(document, name);
    return read_tiled_map(document, name, legend, linked);
  }
  if (!ends_in(".csv", ".tsv") && (ends_in(".map") || in_lower_case(take_word(first_line)) == "type")) {
    return {parse_moving_ai_map(text, name), "the letters @ O T #", "It has none of the letters @ O T #"};
  }
  try {
    return parse_csv_map(text, name, legend);
  } catch (const InputError& error) {
    if (ends_in(".csv", ".tsv", ".txt")) throw;
    throw InputError(fmt::format(
        "{}: is no known map format; export it as Tiled, LDtk, ROS, Moving AI, PNG, PGM or CSV. Read as CSV: {}", name,
        error.what()));
  }
}

/// Each square becomes its hardest cell to cross, so that no thin wall is lost.
Grid with_cells_merged(const Grid& fine, int side) {
  Grid merged((fine.width() + side - 1) / side, (fine.height() + side - 1) / side);
  for (int y = 0; y < fine.height(); ++y) {
    for (int x = 0; x < fine.width(); ++x) {
      const Cell cell = {x / side, y / side};
      const Tile tile = fine.at({x, y});
      const Tile so_far = merged.at(cell);
      merged.set(cell, {std::max(tile.surface, so_far.surface), std::max(tile.weight, so_far.weight)});
      if (merged.at(cell).surface == Surface::wall) merged.set(cell, Tile::of_weight(kWallWeight));
    }
  }
  return merged;
}

}  // namespace

ParsedMap parse_map(std::string bytes, const std::string& name, const MapLegend& legend, const LinkedFiles& linked) {
  ParsedMap map = parse_by_format(std::move(bytes), name, legend, linked);
  if (legend.pixels_per_cell > 1) map.grid = with_cells_merged(map.grid, legend.pixels_per_cell);
  return map;
}

void check_map_size(std::int64_t width, std::int64_t height, std::string_view name, std::string_view remedy) {
  if (width < 1 || height < 1) {
    throw InputError(fmt::format("{}: a map of {} x {} has no cells; it needs at least one", name, width, height));
  }
  if (width > kMaxMapSide || height > kMaxMapSide || width * height > kMaxMapCells) {
    throw InputError(fmt::format("{}: a map of {} x {} is over the limit of {} cells, and {} a side; {}", name, width,
                                 height, kMaxMapCells, kMaxMapSide, remedy));
  }
}

}  // namespace muster
