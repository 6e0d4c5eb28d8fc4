#pragma once

#include <string>
#include <vector>

namespace muster {

/// What marks a wall or a weight, for the map formats that leave it open.
struct MapLegend {
  std::vector<std::string> wall_layers;
  std::vector<std::string> ignore_layers;
  std::string wall_property = "collides";
  std::string weight_property = "weight";
  std::vector<double> wall_values;
  int wall_below = 64;
  int darkest_weight = 9;
  std::string tile_shapes = "auto";
  std::string level;
  std::string unknown = "wall";
  int pixels_per_cell = 1;
};

}  // namespace muster
