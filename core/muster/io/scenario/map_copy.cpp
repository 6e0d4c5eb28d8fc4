#include "muster/io/scenario/map_copy.hpp"

#include <fmt/format.h>

#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/packing.hpp"
#include "muster/platform/sha256.hpp"

namespace muster {

MapCopy MapCopy::of(std::string file, std::string read_with, std::string_view text) {
  return {std::move(file), std::move(read_with), muster::sha256(text), to_base64(deflated(text))};
}

std::string MapCopy::text() const {
  Inflated inflated = inflate_at_most(from_base64(data).value_or(""), kMaxFileBytes);
  if (muster::sha256(inflated.bytes) == sha256) return std::move(inflated.bytes);
  throw InputError(
      fmt::format("map_copies: the copy of {} is damaged; restore it, or remove it to read the file", file));
}

void describe(KeyVisitor& keys, MapCopy& copy) {
  keys.value({.name = "file", .help = "The file that it stands for, as the scenario names it", .required = true},
             &copy.file);
  keys.value({"read_with", "The keys of `map` that it was read with; with others, the file is read"}, &copy.read_with);
  keys.value({.name = "sha256", .help = "Of its cells", .required = true}, &copy.sha256);
  keys.value({.name = "data", .help = "Its cells, compressed", .required = true}, &copy.data);
}

}  // namespace muster
