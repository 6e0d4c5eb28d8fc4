#include "muster/io/maps/parsed_map.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "muster/base/error.hpp"
#include "muster/io/maps/image.hpp"
#include "muster/io/tables/csv_block.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

Pixel negative_of(Pixel pixel) {
  for (std::uint8_t* part : {&pixel.red, &pixel.green, &pixel.blue}) *part = 255 - *part;
  return pixel;
}

/// From 0 to 255, laid over white. Whole numbers keep it the same on every machine.
int brightness_of(Pixel pixel) {
  const int luma = (299 * pixel.red + 587 * pixel.green + 114 * pixel.blue + 500) / 1000;
  return 255 - ((255 - luma) * pixel.alpha + 127) / 255;
}

std::uint32_t colour_of(Pixel pixel) {
  return std::uint32_t{pixel.red} << 16 | std::uint32_t{pixel.green} << 8 | pixel.blue;
}

std::set<std::uint32_t> wall_colours_of(const MapLegend& legend) {
  std::set<std::uint32_t> colours;
  for (const std::string& text : legend.wall_colours) {
    const std::string_view digits = std::string_view(text).substr(text.starts_with('#') ? 1 : 0);
    std::uint32_t colour = 0;
    if (digits.size() != 6 || std::from_chars(digits.data(), digits.data() + 6, colour, 16).ptr != digits.data() + 6)
      throw InputError(fmt::format("map.wall_colours: {} is no colour; write one such as \"#ff6e00\"", excerpt(text)));
    colours.insert(colour);
  }
  return colours;
}

ParsedMap map_of_colours(const Image& image, const MapLegend& legend, std::string advice) {
  const std::set<std::uint32_t> walls = wall_colours_of(legend);
  ParsedMap map = {Grid(image.width, image.height), "the colours in map.wall_colours", std::move(advice)};
  for (int index = 0; index < std::ssize(image.pixels); ++index) {
    const Pixel pixel = image.pixels[index];
    if (pixel.alpha > 127 && walls.contains(colour_of(pixel)))
      map.grid.set({index % image.width, index / image.width}, Tile::of_weight(kWallWeight));
  }
  return map;
}

/// The colours of an image that has only a few, some of them not grey; else nothing.
std::string colour_code_of(const Image& image) {
  constexpr std::size_t kMostColours = 16;
  std::set<std::uint32_t> colours;
  bool coloured = false;
  for (const Pixel pixel : image.pixels) {
    if (pixel.alpha == 0 || !colours.insert(colour_of(pixel)).second) continue;
    if (colours.size() > kMostColours) return "";
    coloured = coloured || pixel.red != pixel.green || pixel.green != pixel.blue;
  }
  return coloured ? fmt::format("#{:06x}", fmt::join(colours, ", #")) : "";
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
  if (!legend.wall_values.empty() && !legend.ground_values.empty())
    throw InputError(fmt::format("{}: map.wall_values and map.ground_values are both given; keep one", name));
  const bool lists_ground = !legend.ground_values.empty();
  std::vector<double> listed = lists_ground ? legend.ground_values : legend.wall_values;
  std::ranges::sort(listed);
  Grid map(block.columns(), block.rows());
  constexpr std::size_t kMostValuesShown = 20;
  std::set<double> values;
  block.read([&](const CsvBlock::Entry& entry) -> std::string_view {
    if (!entry.number || std::isnan(*entry.number)) return "is not a number; write a weight, or 255 for a wall";
    double weight = *entry.number;
    if (values.size() < kMostValuesShown) values.insert(weight);
    if (!listed.empty()) weight = std::ranges::binary_search(listed, weight) != lists_ground ? kWallWeight : 1;
    if (weight < 1 || weight > kWallWeight || weight != std::floor(weight)) {
      return "is no weight; write a whole number from 1 to 254, or 255 for a wall. For a file of other codes, such as "
             "0 and 1, list those that mean a wall in map.wall_values, or those of ground in map.ground_values";
    }
    map.set({entry.column, entry.row}, Tile::of_weight(static_cast<int>(weight)));
    return {};
  });
  std::vector<std::string> shown;
  shown.reserve(values.size());
  for (const double value : values) shown.push_back(fmt::format("{}", value));
  ParsedMap parsed = {
      std::move(map),
      listed.empty() ? "the value 255"
      : lists_ground ? "all but map.ground_values"
                     : "the values in map.wall_values",
      fmt::format("It holds the values {}{}{}; if they are tile ids, list those of walls in map.wall_values",
                  joined(shown), values.size() == kMostValuesShown ? " and perhaps more" : "",
                  listed.empty() ? ", which were read as weights" : "")};
  if (block.doubts().row_may_be_header) {
    parsed.warnings.emplace_back(
        "the first row counts the columns, but was read as cells; if it is a header, delete it");
  }
  return parsed;
}

ParsedMap parse_image_map(std::string_view bytes, std::string_view name, const MapLegend& legend) {
  constexpr int kUnknownInRos = 205;
  const Image image = parse_image(bytes, name, legend.pixels_per_cell);
  const std::string code = colour_code_of(image);
  if (!legend.wall_colours.empty())
    return map_of_colours(image, legend, code.empty() ? "Check map.wall_colours" : "Its colours are " + code);
  ParsedMap map = {Grid(image.width, image.height), legend.invert
                                                        ? fmt::format("pixels lighter than {}", 255 - legend.wall_below)
                                                        : fmt::format("pixels darker than {}", legend.wall_below)};
  if (!code.empty())
    map.warnings.push_back(
        fmt::format("has only the colours {}, which were read by their brightness; if they are a code, list those of "
                    "walls in map.wall_colours",
                    code));
  int darkest = 255;
  bool has_unknown = false;
  bool has_other_greys = false;
  const Pixel* pixel = image.pixels.data();
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const int brightness = brightness_of(legend.invert ? negative_of(*pixel++) : *pixel++);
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
