#pragma once

#include "muster/base/random.hpp"
#include "muster/world/map_generator.hpp"

// The kinds of generated map. Each draws on a grid of plain ground.
namespace muster {

void draw_scattered(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_rooms(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_maze(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_chokepoint(Grid& grid, const GeneratorConfig& config, Random& random);
void draw_weighted(Grid& grid, const GeneratorConfig& config, Random& random);

}  // namespace muster
