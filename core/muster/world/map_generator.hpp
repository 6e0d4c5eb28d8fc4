#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/base/random.hpp"
#include "muster/world/grid.hpp"

namespace muster {

struct GeneratorConfig {
  std::string kind = "open";
  std::optional<int> seed;
  double density = 0.15;
  int feature_size = 6;
  int room_size = 12;
  int passage_width = 3;
  int wall_thickness = 1;
  int gaps = 1;
  double loops = 0.1;
  int max_weight = 9;
  std::vector<Rect> clear;
  int plateau_size = 32;
};

std::vector<Choice> generator_choices();
void describe(KeyVisitor& keys, GeneratorConfig& config);

/// A map whose ground is all connected, and plain under `config.clear`. `seed` counts unless the config has its own.
Grid generate_map(const GeneratorConfig& config, int width, int height, std::int64_t seed);

// The kinds of generated map. Each draws on a grid of plain ground.
void draw_scattered(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_rooms(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_maze(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_chokepoint(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_highlands(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_weighted(Grid& grid, const GeneratorConfig& config, Random& random);

}  // namespace muster
