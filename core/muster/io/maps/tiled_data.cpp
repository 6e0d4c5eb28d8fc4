#include "muster/io/maps/tiled_data.hpp"

#include <fmt/format.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/io/text/packing.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::size_t kBytesOfTileId = 4;

std::string base64_data(const EditorNode& holder) {
  const std::string_view text = holder.text("data");
  if (std::optional<std::string> bytes = from_base64(text)) return std::move(*bytes);
  const char stray = *std::ranges::find_if(text, [](char letter) {
    return letter == '=' || !from_base64({&letter, 1});
  });
  holder.fail("data", fmt::format("{} is no base64 digit; export the map again", excerpt({&stray, 1})));
}

[[noreturn]] void fail_for_excess(const EditorNode& holder, std::size_t expected) {
  holder.fail("data", fmt::format("inflates beyond the limit of {} bytes that its width and height allow", expected));
}

std::string inflated_data(const EditorNode& holder, std::string_view packed, std::size_t expected) {
  Inflated inflated = inflate_at_most(packed, expected);
  if (!inflated.fault.empty())
    holder.fail("data", fmt::format("cannot be inflated ({}); export the map again", inflated.fault));
  if (inflated.bytes.size() > expected) fail_for_excess(holder, expected);
  return std::move(inflated.bytes);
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
