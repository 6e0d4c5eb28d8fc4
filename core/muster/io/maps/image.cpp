#include "muster/io/maps/image.hpp"

#include <fmt/format.h>
#include <png.h>

#include <algorithm>
#include <charconv>
#include <memory>

#include "muster/base/error.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::string_view kPgmBlanks = " \t\r\n\v\f";

Image blank_image(std::int64_t width, std::int64_t height, std::string_view name, int pixels_per_cell) {
  if (width * height > kMaxImagePixels) {
    throw InputError(fmt::format("{}: an image of {} x {} is over the limit of {} pixels; crop it or scale it down",
                                 name, width, height, kMaxImagePixels));
  }
  const auto cells = [&](std::int64_t pixels) { return (pixels + pixels_per_cell - 1) / pixels_per_cell; };
  check_map_size(cells(width), cells(height), name, "crop it or raise map.pixels_per_cell");
  return {static_cast<int>(width), static_cast<int>(height), std::vector<Pixel>(width * height)};
}

/// A map's samples are data, but libpng would correct them for the display that these chunks describe.
std::string without_colour_chunks(std::string_view bytes) {
  constexpr std::size_t kSignature = 8;
  constexpr std::size_t kFrame = 12;  // A chunk's length, type and checksum.
  std::string kept(bytes.substr(0, kSignature));
  bytes.remove_prefix(kept.size());
  while (bytes.size() >= kFrame) {
    const std::string_view chunk =
        bytes.substr(0, kFrame + png_get_uint_32(reinterpret_cast<png_const_bytep>(bytes.data())));
    const std::string_view type = chunk.substr(4, 4);
    if (type != "gAMA" && type != "cHRM" && type != "iCCP" && type != "cICP") kept += chunk;
    bytes.remove_prefix(chunk.size());
  }
  return kept;
}

Image parse_png(std::string_view file, std::string_view name, int pixels_per_cell) {
  const std::string bytes = without_colour_chunks(file);
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, decltype(&png_image_free)> release(&png, png_image_free);
  const auto damaged = [&] {
    return InputError(fmt::format("{}: is not a readable PNG image ({}); save it again as PNG", name,
                                  static_cast<const char*>(png.message)));
  };
  if (png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()) == 0) throw damaged();
  Image image = blank_image(png.width, png.height, name, pixels_per_cell);
  png.format = PNG_FORMAT_RGBA;
  // Otherwise 16-bit greys count as linear light, and come out brighter than the same greys in 8 bits.
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  if (png_image_finish_read(&png, nullptr, image.pixels.data(), 0, nullptr) == 0) throw damaged();
  return image;
}

/// Netpbm's grey map: P5 has its samples in bytes, and P2 in digits.
class PgmReader {
 public:
  PgmReader(std::string_view bytes, std::string_view name) : rest_(bytes), name_(name) {}

  Image read(int pixels_per_cell) {
    const std::string_view magic = next_word();
    if (magic != "P2" && magic != "P5") fail("it does not start with P2 or P5");
    const int width = next_number("the width");
    const int height = next_number("the height");
    const int white = next_number("the value of white");
    if (white < 1 || white > 65535) fail(fmt::format("the value of white is {}, not from 1 to 65535", white));
    const bool binary = magic == "P5";
    const std::int64_t sample_bytes = binary && white > 255 ? 2 : 1;
    const std::int64_t samples = std::int64_t{width} * height;
    if (samples * sample_bytes >= std::ssize(rest_))
      fail(fmt::format("it ends before its {} x {} pixels", width, height));
    // One blank ends the header, but a header that was written as text on Windows ends in two.
    if (binary)
      rest_.remove_prefix(rest_.starts_with("\r\n") && std::ssize(rest_) > samples * sample_bytes + 1 ? 2 : 1);

    Image image = blank_image(width, height, name_, pixels_per_cell);
    for (Pixel& pixel : image.pixels) {
      const int sample = binary ? next_bytes(sample_bytes) : next_number("a pixel");
      if (sample > white) fail(fmt::format("a pixel is {}, above the {} of white", sample, white));
      const auto grey = static_cast<std::uint8_t>((sample * 255 + white / 2) / white);
      pixel = {grey, grey, grey, 255};
    }
    if (!next_word().empty()) fail(fmt::format("it holds more than its {} x {} pixels", width, height));
    return image;
  }

 private:
  void skip_to(std::size_t place) { rest_.remove_prefix(std::min(place, rest_.size())); }

  std::string_view next_word() {
    skip_to(rest_.find_first_not_of(kPgmBlanks));
    while (rest_.starts_with('#')) {
      skip_to(rest_.find_first_of("\r\n"));
      skip_to(rest_.find_first_not_of(kPgmBlanks));
    }
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\r\n\v\f#"));
    skip_to(word.size());
    return word;
  }

  int next_number(std::string_view what) {
    const std::string_view word = next_word();
    if (word.empty()) fail(fmt::format("it ends where {} should be", what));
    int number = -1;
    const char* end = word.data() + word.size();
    if (std::from_chars(word.data(), end, number).ptr != end || number < 0) {
      fail(fmt::format("{} is {}, not a whole number in range", what, excerpt(word)));
    }
    return number;
  }

  int next_bytes(std::size_t count) {
    int sample = 0;
    for (const char byte : rest_.substr(0, count)) sample = sample << 8 | static_cast<unsigned char>(byte);
    skip_to(count);
    return sample;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: is not a readable PGM image: {}; save it again", name_, cause));
  }

  std::string_view rest_;
  std::string_view name_;
};

bool is_png(std::string_view bytes) { return bytes.starts_with("\x89PNG"); }

}  // namespace

bool is_image(std::string_view bytes) {
  const bool pgm = bytes.starts_with("P2") || bytes.starts_with("P5");
  return is_png(bytes) || (pgm && bytes.find_first_of(" \r\n#") == 2);
}

Image parse_image(std::string_view bytes, std::string_view name, int pixels_per_cell) {
  if (is_png(bytes) || (!is_image(bytes) && in_lower_case(name).ends_with(".png"))) {
    return parse_png(bytes, name, pixels_per_cell);
  }
  if (bytes.starts_with("P5")) return PgmReader(bytes, name).read(pixels_per_cell);
  const std::string text = decode_text(std::string(bytes), name);
  return PgmReader(text, name).read(pixels_per_cell);
}

}  // namespace muster
