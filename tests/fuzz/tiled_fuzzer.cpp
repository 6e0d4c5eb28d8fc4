#include "fuzz_support.hpp"
#include "muster/io/maps/tiled_map.hpp"

// The input is a map, then a line "---", then the text of every external tileset.
void muster::fuzz::try_input(std::string_view bytes) {
  const std::string_view map = take_first_part(bytes);
  const auto load = [&](std::string_view /*source*/) {
    if (bytes.empty()) throw InputError("no tileset");
    return std::string(bytes);
  };
  accepts([&] { check_map(parse_tiled_map(map, "in", {}, load)); });
}
