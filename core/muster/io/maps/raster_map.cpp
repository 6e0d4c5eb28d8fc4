#include "muster/io/maps/raster_map.hpp"

#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "muster/base/error.hpp"
#include "muster/io/maps/map_size.hpp"
#include "muster/io/text/csv_block.hpp"
#include "muster/io/text/file_limits.hpp"

namespace muster {
namespace {

struct Pixel {
  std::uint8_t red;
  std::uint8_t green;
  std::uint8_t blue;
  std::uint8_t alpha;
};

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

Grid parse_csv_map(std::string_view text, std::string_view name, const MapLegend& legend) {
  const CsvBlock block(text, name, kMaxMapCells);
  check_map_size(block.columns(), block.rows(), name);
  std::vector<double> wall_values = legend.wall_values;
  std::ranges::sort(wall_values);
  Grid map(block.columns(), block.rows());
  block.read([&](const CsvBlock::Entry& entry) -> std::string_view {
    if (!entry.number || std::isnan(*entry.number)) return "is not a number; write a weight, or 255 for a wall";
    double weight = *entry.number;
    if (!wall_values.empty()) weight = std::ranges::binary_search(wall_values, weight) ? kWallWeight : 1;
    if (weight < 1 || weight > kWallWeight || weight != std::floor(weight)) {
      return "is no weight; write a whole number from 1 to 254, or 255 for a wall. For a file of other codes, such as "
             "0 and 1, list those that mean a wall in map.wall_values";
    }
    map.set({entry.column, entry.row}, Tile::of_weight(static_cast<int>(weight)));
    return {};
  });
  return map;
}

bool is_png(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }

Grid parse_png_map(std::string_view bytes, std::string_view name, const MapLegend& legend) {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> release(&image, png_image_free);
  const auto damaged = [&] {
    return InputError(fmt::format("{}: is not a readable PNG image ({}); save it again as PNG", name,
                                  static_cast<const char*>(image.message)));
  };
  if (png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()) == 0) throw damaged();
  check_map_size(image.width, image.height, name);
  image.format = PNG_FORMAT_RGBA;
  // Otherwise 16-bit greys count as linear light, and come out brighter than the same greys in 8 bits.
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  std::vector<Pixel> pixels(static_cast<std::size_t>(image.width) * image.height);
  if (png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr) == 0) throw damaged();

  Grid map(static_cast<int>(image.width), static_cast<int>(image.height));
  const Pixel* pixel = pixels.data();
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) map.set({x, y}, tile_of_brightness(brightness_of(*pixel++), legend));
  }
  return map;
}

}  // namespace muster
