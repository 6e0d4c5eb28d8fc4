#include "muster/io/maps/tiled_data.hpp"

#define ZLIB_CONST
#include <fmt/format.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <array>
#include <charconv>
#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>

#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::size_t kBytesOfTileId = 4;

int base64_digit(char letter) {
  if (letter >= 'A' && letter <= 'Z') return letter - 'A';
  if (letter >= 'a' && letter <= 'z') return letter - 'a' + 26;
  if (letter >= '0' && letter <= '9') return letter - '0' + 52;
  return letter == '+' ? 62 : letter == '/' ? 63 : -1;
}

std::string base64_data(const EditorNode& holder) {
  std::string_view text = holder.text("data");
  text = text.substr(0, text.find_last_not_of("= \t\r\n") + 1);
  std::string bytes;
  std::uint32_t bits = 0;
  int held = 0;
  for (const char letter : text) {
    if (letter == ' ' || letter == '\t' || letter == '\r' || letter == '\n') continue;
    const int digit = base64_digit(letter);
    if (digit < 0)
      holder.fail("data", fmt::format("{} is no base64 digit; export the map again", excerpt({&letter, 1})));
    bits = bits << 6 | static_cast<std::uint32_t>(digit);
    held += 6;
    if (held >= 8) bytes += static_cast<char>(bits >> (held -= 8));
  }
  return bytes;
}

[[noreturn]] void fail_for_excess(const EditorNode& holder, std::size_t expected) {
  holder.fail("data", fmt::format("inflates beyond the limit of {} bytes that its width and height allow", expected));
}

/// Stops as soon as the stream proves longer than the layer, however far it would inflate.
std::string inflated_data(const EditorNode& holder, std::string_view packed, std::size_t expected) {
  constexpr int kZlibOrGzip = MAX_WBITS + 32;
  z_stream stream{};
  if (inflateInit2(&stream, kZlibOrGzip) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> release(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::string bytes;
  std::array<char, 1 << 14> block;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      holder.fail("data", fmt::format("cannot be inflated ({}); export the map again",
                                      stream.msg != nullptr ? stream.msg : "it is cut short"));
    }
    bytes.append(block.data(), block.size() - stream.avail_out);
    if (bytes.size() > expected) fail_for_excess(holder, expected);
  }
  return bytes;
}

std::string zstd_data(const EditorNode& holder, std::string_view packed, std::size_t expected) {
  std::string bytes(expected, '\0');
  const std::size_t size = ZSTD_decompress(bytes.data(), bytes.size(), packed.data(), packed.size());
  if (ZSTD_getErrorCode(size) == ZSTD_error_dstSize_tooSmall) fail_for_excess(holder, expected);
  if (ZSTD_isError(size) != 0) {
    holder.fail("data", fmt::format("cannot be inflated ({}); export the map again", ZSTD_getErrorName(size)));
  }
  bytes.resize(size);
  return bytes;
}

std::vector<std::uint32_t> ids_from_base64(const EditorNode& layer, const EditorNode& holder, std::size_t count) {
  const std::string compression = in_lower_case(layer.text("compression"));
  if (!compression.empty() && compression != "zlib" && compression != "gzip" && compression != "zstd") {
    layer.fail("compression", fmt::format("{} cannot be read; in Tiled's map properties, set the tile layer format to "
                                          "CSV, or Base64 with zlib, gzip or Zstandard",
                                          excerpt(compression)));
  }
  std::string bytes = base64_data(holder);
  if (!compression.empty())
    bytes = (compression == "zstd" ? zstd_data : inflated_data)(holder, bytes, count * kBytesOfTileId);
  if (bytes.size() != count * kBytesOfTileId) {
    holder.fail("data", fmt::format("holds {} bytes, but its width and height call for {} tiles of 4 bytes; export the "
                                    "map again",
                                    bytes.size(), count));
  }
  std::vector<std::uint32_t> ids(count);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    ids[i / kBytesOfTileId] |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << (8 * (i % kBytesOfTileId));
  }
  return ids;
}

void check_tile_count(const EditorNode& holder, std::size_t held, std::size_t count) {
  if (held == count) return;
  holder.fail("data",
              fmt::format("holds {} tiles, but its width and height call for {}; export the map again", held, count));
}

std::vector<std::uint32_t> ids_from_csv(const EditorNode& holder, std::size_t count) {
  constexpr std::string_view kGaps = ", \t\r\n";
  const std::string_view text = holder.text("data");
  std::vector<std::uint32_t> ids;
  std::size_t held = 0;
  for (std::size_t at = text.find_first_not_of(kGaps); at != std::string_view::npos; ++held) {
    const std::string_view word = text.substr(at, text.find_first_of(kGaps, at) - at);
    std::uint32_t id = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), id);
    if (error != std::errc() || end != word.data() + word.size()) {
      holder.fail(fmt::format("data.{}", held), fmt::format("{} is no tile id", excerpt(word)));
    }
    if (held < count) ids.push_back(id);
    at = text.find_first_not_of(kGaps, at + word.size());
  }
  check_tile_count(holder, held, count);
  return ids;
}

std::vector<std::uint32_t> ids_from_list(const EditorNode& holder, const Json& data, std::size_t count) {
  check_tile_count(holder, data.size(), count);
  std::vector<std::uint32_t> ids;
  ids.reserve(count);
  for (const Json& entry : data) {
    const double id = entry.is_number() ? entry.get<double>() : -1;
    if (id < 0 || id > UINT32_MAX || id != std::floor(id)) {
      holder.fail(fmt::format("data.{}", ids.size()), fmt::format("{} is no tile id", shown_json(entry)));
    }
    ids.push_back(static_cast<std::uint32_t>(id));
  }
  return ids;
}

}  // namespace

std::vector<std::uint32_t> read_tile_ids(const EditorNode& layer, const EditorNode& holder, std::size_t count) {
  const Json* data = holder.find("data");
  if (data == nullptr) holder.fail("data", "is missing; export the map from Tiled again");
  if (data->is_array()) return ids_from_list(holder, *data, count);
  const std::string encoding = in_lower_case(layer.text("encoding"));
  if (encoding == "csv") return ids_from_csv(holder, count);
  if (encoding.empty() || encoding == "base64") return ids_from_base64(layer, holder, count);
  layer.fail("encoding", fmt::format("is {}, where Tiled writes csv or base64", excerpt(encoding)));
}

}  // namespace muster
