#include "fuzz_support.hpp"
#include "muster/io/maps/parsed_map.hpp"

// The input is a map of any format, then perhaps a line "---" and the content of every file that it refers to.
void muster::fuzz::try_input(std::string_view bytes) {
  const std::string map(take_first_part(bytes));
  const auto linked = [&](std::string_view /*path*/) {
    return bytes.empty() ? std::nullopt : std::optional<std::string>(bytes);
  };
  MapLegend with_keys;
  with_keys.wall_layers = {"Walls"};
  with_keys.level = "1";
  with_keys.pixels_per_cell = 2;
  for (const MapLegend& legend : {MapLegend(), with_keys}) {
    accepts([&] { check_map(parse_map(map, "in", legend, linked).grid); });
  }
}
