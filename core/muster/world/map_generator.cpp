#include "muster/world/map_generator.hpp"

#include <deque>

#include "muster/world/terrain_view.hpp"

namespace muster {
namespace {

struct Generator {
  std::string_view name;
  std::string_view help;
  void (*draw)(Grid&, const GeneratorConfig&, Random&);
};

constexpr std::array<Generator, 7> kGenerators = {{
    {"open", "Plain ground.", nullptr},
    {"scattered", "Rectangular obstacles: density, feature_size.", draw_scattered},
    {"rooms", "Rooms joined by doors: room_size, passage_width, wall_thickness, loops.", draw_rooms},
    {"maze", "Winding corridors: passage_width, wall_thickness, loops.", draw_maze},
    {"chokepoint", "A wall down the middle: gaps, passage_width, wall_thickness.", draw_chokepoint},
    {"weighted", "Hills of costly ground: feature_size, max_weight.", draw_weighted},
    {"highlands",
     "As in an RTS: plateaus, ramps, chokes, lakes and clutter: plateau_size, passage_width, density, loops.",
     draw_highlands},
}};

/// Joins every pocket of ground to the rest by a tunnel, found by a flood in which only digging costs anything.
void connect_ground(Grid& grid) {
  const TerrainView view(grid, "land", 0);
  const std::optional<Cell> origin = view.nearest_open({0.5 * grid.width(), 0.5 * grid.height()});
  if (!origin) return;
  constexpr std::uint8_t kUnreached = kStepCount;
  std::vector<std::uint8_t> way_back(view.padded_size(), kUnreached);
  way_back[view.index(*origin)] = 0;
  for (std::deque<Cell> front = {*origin}; !front.empty();) {
    const Cell cell = front.front();
    front.pop_front();
    for (int step = 0; step < kStraightStepCount; ++step) {
      const Cell next = cell + kSteps[step];
      if (!grid.contains(next) || way_back[view.index(next)] != kUnreached) continue;
      way_back[view.index(next)] = static_cast<std::uint8_t>(opposite_step(step));
      if (view.solid(next)) {
        front.push_back(next);
        continue;
      }
      // Ground goes first, so a pocket is flooded whole, and entered through a wall only once.
      front.push_front(next);
      for (Cell dug = cell; grid.at(dug).surface != Surface::ground; dug = dug + kSteps[way_back[view.index(dug)]]) {
        grid.set(dug, Tile{});
      }
    }
  }
}

}  // namespace

std::vector<Choice> generator_choices() { return choices_of(kGenerators); }

void describe(KeyVisitor& keys, GeneratorConfig& config) {
  keys.value({.name = "kind", .help = "What to draw on the map.", .choices = generator_choices()}, &config.kind);
  keys.value({"seed", "Fixes the map for all runs; by default each run's seed draws its own.", "", {0, 2e9}},
             &config.seed);
  keys.value({"density", "Share of the cells under obstacles.", "", {0, 0.6}}, &config.density);
  keys.value({"feature_size", "Longest side of an obstacle, or distance between hills.", "cells", {1, 1000}},
             &config.feature_size);
  keys.value({"room_size", "Side of a room.", "cells", {1, 1000}}, &config.room_size);
  keys.value({"passage_width", "Width of a door, corridor or gap.", "cells", {1, 1000}}, &config.passage_width);
  keys.value({"wall_thickness", "Thickness of walls.", "cells", {1, 1000}}, &config.wall_thickness);
  keys.value({"gaps", "Gaps in a chokepoint's wall, evenly spaced.", "", {1, 1000}}, &config.gaps);
  keys.value({"loops", "Chance of a door in each wall that needs none to connect the map.", "", {0, 1}}, &config.loops);
  keys.value({"max_weight", "Weight of the costliest ground.", "", {1, kWallWeight - 1}}, &config.max_weight);
  keys.value({"clear", "Rectangles kept as plain ground, such as start and goal areas.", "cells"}, &config.clear);
  keys.value({"plateau_size", "Distance between the plateaus of highlands.", "cells", {12, 1000}},
             &config.plateau_size);
}

Grid generate_map(const GeneratorConfig& config, int width, int height, std::int64_t seed) {
  Grid grid(width, height);
  const Generator& generator = row_named(kGenerators, config.kind, "map.generate.kind");
  if (generator.draw == nullptr) return grid;
  Random random(static_cast<std::uint64_t>(config.seed ? *config.seed : seed), "map");
  generator.draw(grid, config, random);
  for (const Rect& rect : config.clear) grid.fill(rect, Tile{});
  connect_ground(grid);
  return grid;
}

}  // namespace muster
