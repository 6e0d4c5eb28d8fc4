#include "muster/io/maps/parsed_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "muster/io/maps/image.hpp"
#include "muster/io/tables/csv_block.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

/// From 0 to 255, laid over white. Whole numbers keep it the same on every machine.
int brightness_of(Pixel pixel) {
  const int luma = (299 * pixel.red + 587 * pixel.green + 114 * pixel.blue + 500) / 1000;
  return 255 - ((255 - luma) * pixel.alpha + 127) / 255;
}

Tile tile_of_brightness(int brightness, const MapLegend& legend) {
  if (brightness < legend.wall_below) return Tile::of_weight(kWallWeight);
  const int greys = std::max(255 - legend.wall_below, 1);
  return Tile::of_weight(1 + ((255 - brightness) * (legend.darkest_weight - 1) + greys / 2) / greys);
}

}  // namespace

ParsedMap parse_csv_map(std::string_view text, std::string_view name, const MapLegend& legend) {
  const CsvBlock block(text, name, kMaxMapCells);
  check_map_size(block.columns(), block.rows(), name);
  std::vector<double> wall_values = legend.wall_values;
  std::ranges::sort(wall_values);
  Grid map(block.columns(), block.rows());
  constexpr std::size_t kMostValuesShown = 20;
  std::set<double> values;
  block.read([&](const CsvBlock::Entry& entry) -> std::string_view {
    if (!entry.number || std::isnan(*entry.number)) return "is not a number; write a weight, or 255 for a wall";
    double weight = *entry.number;
    if (values.size() < kMostValuesShown) values.insert(weight);
    if (!wall_values.empty()) weight = std::ranges::binary_search(wall_values, weight) ? kWallWeight : 1;
    if (weight < 1 || weight > kWallWeight || weight != std::floor(weight)) {
      return "is no weight; write a whole number from 1 to 254, or 255 for a wall. For a file of other codes, such as "
             "0 and 1, list those that mean a wall in map.wall_values";
    }
    map.set({entry.column, entry.row}, Tile::of_weight(static_cast<int>(weight)));
    return {};
  });
  std::vector<std::string> shown;
  shown.reserve(values.size());
  for (const double value : values) shown.push_back(fmt::format("{}", value));
  ParsedMap parsed = {
      std::move(map), wall_values.empty() ? "the value 255" : "the values in map.wall_values",
      fmt::format("It holds the values {}{}{}; if they are tile ids, list those of walls in map.wall_values",
                  joined(shown), values.size() == kMostValuesShown ? " and perhaps more" : "",
                  wall_values.empty() ? ", which were read as weights" : "")};
  if (block.doubts().row_may_be_header) {
    parsed.warnings.emplace_back(
        "the first row counts the columns, but was read as cells; if it is a header, delete it");
  }
  return parsed;
}

ParsedMap parse_image_map(std::string_view bytes, std::string_view name, const MapLegend& legend) {
  constexpr int kUnknownInRos = 205;
  const Image image = parse_image(bytes, name, legend.pixels_per_cell);
  ParsedMap map = {Grid(image.width, image.height), fmt::format("pixels darker than {}", legend.wall_below)};
  int darkest = 255;
  bool has_unknown = false;
  bool has_other_greys = false;
  const Pixel* pixel = image.pixels.data();
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const int brightness = brightness_of(*pixel++);
      darkest = std::min(darkest, brightness);
      has_unknown = has_unknown || brightness == kUnknownInRos;
      has_other_greys = has_other_greys || (brightness != kUnknownInRos && brightness != 0 && brightness < 254);
      map.grid.set({x, y}, tile_of_brightness(brightness, legend));
    }
  }
  map.advice = fmt::format("Its darkest pixel has the brightness {}; set map.wall_below, now {}, above that of walls",
                           darkest, legend.wall_below);
  if (has_unknown && !has_other_greys && legend.wall_below <= kUnknownInRos) {
    map.warnings.emplace_back(
        "has the greys of a ROS map, whose unknown ground was read as open; name its YAML file, or "
        "set map.wall_below to 206");
  }
  return map;
}

}  // namespace muster
