#include "muster/io/maps/parsed_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "muster/base/error.hpp"
#include "muster/io/maps/image.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/io/text/yaml_text.hpp"

namespace muster {
namespace {

/// The keys of a map's YAML file, which is one flat mapping.
class RosKeys {
 public:
  RosKeys(std::string_view text, std::string_view name) : name_(name) {
    constexpr std::size_t kLongestFile = 1 << 16;
    if (text.size() > kLongestFile) fail("is too long for the YAML file of a ROS map, which has a handful of keys");
    const YAML::Node document = parse_yaml(text, name);
    if (!document.IsMap()) return;
    for (const auto& entry : document) values_.emplace(in_lower_case(entry.first.Scalar()), entry.second.Scalar());
    for (const YAML::Node& part :
         document["origin"] && document["origin"].IsSequence() ? document["origin"] : YAML::Node())
      origin.push_back(number_in(part.Scalar()).value_or(NAN));
  }

  std::vector<double> origin;  ///< Of the bottom left corner: x, y and a turn.

  /// Empty if the key is absent.
  std::string text(const std::string& key) const {
    if (values_.count(key) > 1) fail(fmt::format("{} is given twice; keep one", key));
    return values_.contains(key) ? values_.find(key)->second : "";
  }

  double number(const std::string& key, double fallback, double most) const {
    if (!values_.contains(key)) return fallback;
    const std::string word = in_lower_case(text(key));
    const double value = word == "true" ? 1 : word == "false" ? 0 : number_in(word).value_or(-1);
    if (value >= 0 && value <= most) return value;
    fail(fmt::format("{} is {}; write a number from 0 to {}, with a decimal point", key, excerpt(text(key)), most));
  }

  [[noreturn]] void fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name_, cause)); }

 private:
  std::string_view name_;
  std::multimap<std::string, std::string> values_;
};

/// How map_server reads a pixel. The defaults are what its map_saver writes.
struct Occupancy {
  explicit Occupancy(const RosKeys& keys)
      : negate(keys.number("negate", 0, 1) != 0),
        occupied_above(keys.number("occupied_thresh", 0.65, 1)),
        free_below(keys.number("free_thresh", 0.196, 1)) {
    const std::string mode = in_lower_case(keys.text("mode"));
    raw = mode == "raw";
    graded = raw || mode == "scale";
    if (!graded && !mode.empty() && mode != "trinary") {
      keys.fail(fmt::format("mode is {}; write trinary, scale or raw", excerpt(mode)));
    }
    if (free_below > occupied_above) {
      keys.fail(fmt::format("free_thresh {} is above occupied_thresh {}; swap them", free_below, occupied_above));
    }
  }

  /// Nothing where the map does not know.
  std::optional<Tile> tile_of(Pixel pixel, int darkest_weight) const {
    const double grey = (pixel.red + pixel.green + pixel.blue) / 3.0;
    const double chance = raw ? grey / 100 : (negate ? grey : 255 - grey) / 255;
    if (pixel.alpha < 255 || chance > 1) return std::nullopt;
    if (chance >= occupied_above) return Tile::of_weight(kWallWeight);
    if (chance <= free_below) return Tile{};
    if (!graded) return std::nullopt;
    const double grade = (chance - free_below) / (occupied_above - free_below);
    return Tile::of_weight(1 + static_cast<int>(std::round(grade * (darkest_weight - 1))));
  }

  bool negate = false;
  double occupied_above = 0;
  double free_below = 0;
  bool raw = false;
  bool graded = false;
};

}  // namespace

ParsedMap parse_ros_map(std::string_view text, std::string_view name, const MapLegend& legend,
                        const LinkedFiles& linked) {
  const RosKeys keys(text, name);
  const std::string source = keys.text("image");
  if (source.empty()) keys.fail("is YAML, but has no key \"image\", so it is not a ROS map; name its PGM or PNG there");
  const Occupancy occupancy(keys);
  const double resolution = keys.number("resolution", 0, 1e6);

  // map_saver writes the path that the image had on the robot.
  auto bytes = linked(source);
  if (!bytes && source.starts_with('/')) bytes = linked(source.substr(source.rfind('/') + 1));
  if (!bytes)
    keys.fail(fmt::format("image: {} is missing; its path starts at the YAML file's folder", excerpt(source)));
  const std::string image_name = fmt::format("{}: {}", name, printable_line(source));
  refuse_foreign_file(*bytes, image_name);
  const Image image = parse_image(*bytes, image_name, legend.pixels_per_cell);

  const bool unknown_is_wall = legend.unknown == "wall";
  ParsedMap map = {Grid(image.width, image.height)};
  const Tile unknown = Tile::of_weight(unknown_is_wall ? kWallWeight : 1);
  bool any_unknown = false;
  const Pixel* pixel = image.pixels.data();
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const auto tile = occupancy.tile_of(*pixel++, legend.darkest_weight);
      any_unknown = any_unknown || !tile;
      map.grid.set({x, y}, tile.value_or(unknown));
    }
  }
  map.walls = fmt::format("pixels above occupied_thresh {}{}", occupancy.occupied_above,
                          any_unknown && unknown_is_wall ? " and unknown ones (see map.unknown)" : "");
  map.advice = fmt::format("No pixel is above occupied_thresh {}; check that and negate", occupancy.occupied_above);
  const std::vector<double>& origin = keys.origin;
  if (resolution > 0 && origin.size() >= 2 && std::isfinite(origin[0] + origin[1]))
    map.frame = {resolution * legend.pixels_per_cell, {origin[0], origin[1] + resolution * image.height}};
  if (resolution > 0) map.part = fmt::format("{:g} m each", resolution * legend.pixels_per_cell);
  return map;
}

}  // namespace muster
