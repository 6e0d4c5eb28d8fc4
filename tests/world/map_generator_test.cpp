#include "muster/world/map_generator.hpp"

#include <algorithm>

#include "muster/world/terrain_view.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster {
namespace {

GeneratorConfig of_kind(std::string_view kind) {
  GeneratorConfig config;
  config.kind = kind;
  return config;
}

int count_walls(const Grid& grid) {
  int walls = 0;
  for (const Cell cell : test::all_cells(grid)) walls += grid.at(cell).surface == Surface::wall;
  return walls;
}

int count_regions(const Grid& grid, double radius) {
  const TerrainView view(grid, "land", radius);
  int regions = 0;
  for (const Cell cell : test::all_cells(grid)) regions = std::max(regions, view.region(cell));
  return regions;
}

TEST_CASE("generated ground is connected, and plain where it is kept clear") {
  for (const Choice& kind : generator_choices()) {
    for (int seed = 0; seed < 40; ++seed) {
      CAPTURE(kind.name, seed);
      Random random(seed);
      GeneratorConfig config = of_kind(kind.name);
      config.density = random.uniform(0, 0.6);
      config.feature_size = 1 + random.below(8);
      config.room_size = 1 + random.below(12);
      config.passage_width = 1 + random.below(4);
      config.wall_thickness = 1 + random.below(6);
      config.clear = {{0, 2, 3, 2}, {20, 20, 1, 1}};
      const Grid grid = generate_map(config, 1 + random.below(50), 5 + random.below(50), seed);
      REQUIRE(count_regions(grid, 0.35) == 1);
      for (const Cell cell : grid.cells_under(config.clear[0])) REQUIRE(grid.at(cell) == Tile{});
    }
  }
}

TEST_CASE("the run's seed draws the map, unless the generator has its own") {
  for (const char* kind : {"scattered", "rooms", "maze", "weighted", "highlands"}) {
    GeneratorConfig config = of_kind(kind);
    CHECK(generate_map(config, 60, 40, 1) == generate_map(config, 60, 40, 1));
    CHECK(generate_map(config, 60, 40, 1) != generate_map(config, 60, 40, 2));
    config.seed = 7;
    CHECK(generate_map(config, 60, 40, 1) == generate_map(config, 60, 40, 2));
  }
}

TEST_CASE("obstacles cover the share asked for") {
  GeneratorConfig config = of_kind("scattered");
  config.density = 0.25;
  CHECK(count_walls(generate_map(config, 100, 100, 1)) == Approx(2500).margin(50));
}

TEST_CASE("a maze without loops is a tree, and with every loop a lattice of posts") {
  GeneratorConfig config = of_kind("maze");
  config.loops = 0;
  // 10 by 8 rooms of 3 by 3 cells, and doors of 3 cells.
  CHECK(count_walls(generate_map(config, 39, 31, 1)) == 39 * 31 - 80 * 9 - 79 * 3);
  config.loops = 1;
  CHECK(count_walls(generate_map(config, 39, 31, 1)) == 9 * 7);
}

TEST_CASE("passages are as wide as asked") {
  for (const char* kind : {"rooms", "chokepoint"}) {
    GeneratorConfig config = of_kind(kind);
    config.passage_width = 4;
    const Grid grid = generate_map(config, 64, 51, 3);
    CHECK(count_regions(grid, 2) == 1);
    CHECK(count_regions(grid, 2.1) > 1);
  }
  GeneratorConfig config = of_kind("chokepoint");
  config.gaps = 3;
  CHECK(count_walls(generate_map(config, 20, 30, 1)) == 30 - 9);
  CHECK(test::mentions(test::error_of([&] { generate_map(config, 20, 9, 1); }), "fewer or narrower gaps"));
}

TEST_CASE("the plateaus of highlands are joined by passes alone") {
  GeneratorConfig config = of_kind("highlands");
  config.density = 0;
  for (int seed = 0; seed < 5; ++seed) {
    CAPTURE(seed);
    const Grid grid = generate_map(config, 160, 128, seed);
    CHECK(count_regions(grid, 0.5) == 1);
    CHECK(count_regions(grid, 5) > 2);
  }
}

TEST_CASE("weighted ground spans the weights from 1 to the maximum") {
  const TerrainView view(generate_map(of_kind("weighted"), 100, 100, 1), "land", 0.35);
  CHECK(view.lightest_weight() == 1);
  CHECK(view.heaviest_weight() == 9);
}

}  // namespace
}  // namespace muster
