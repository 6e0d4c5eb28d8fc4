#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace muster {

struct Pixel {
  std::uint8_t red;
  std::uint8_t green;
  std::uint8_t blue;
  std::uint8_t alpha;
};

struct Image {
  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels = {};  ///< Top row first.
};

/// Whether the bytes start as PNG or PGM does.
bool is_image(std::string_view bytes);

/// PNG or PGM. Throws InputError, starting with `name`, also if merging its pixels would leave too large a map.
Image parse_image(std::string_view bytes, std::string_view name, int pixels_per_cell);

}  // namespace muster
