#include "fuzz_support.hpp"
#include "muster/io/tiled_map.hpp"

// The input is a map, then a line "---", then the text of every external tileset.
void muster::fuzz::try_input(std::string_view bytes) {
  constexpr std::string_view kDivider = "\n---\n";
  const std::size_t divider = bytes.find(kDivider);
  const auto load = [&](std::string_view /*source*/) {
    if (divider == std::string_view::npos) throw InputError("no tileset");
    return std::string(bytes.substr(divider + kDivider.size()));
  };
  accepts([&] { check_map(parse_tiled_map(bytes.substr(0, divider), "in", {}, load)); });
}
