#include "muster/world/terrain_view.hpp"

#include <algorithm>

#include "muster/world/grid.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster {
namespace {

/// The least distance from a point of the segment to a solid cell, by ternary search on every cell.
double brute_clearance(const Grid& grid, Vec2 from, Vec2 to) {
  double least = 1e9;
  for (int y = -1; y <= grid.height(); ++y) {
    for (int x = -1; x <= grid.width(); ++x) {
      if (grid.at({x, y}).surface == Surface::ground) continue;
      const auto gap = [&](double share) {
        const Vec2 point = from + (to - from) * share;
        return distance(point, {std::clamp<double>(point.x, x, x + 1), std::clamp<double>(point.y, y, y + 1)});
      };
      double low = 0;
      double high = from == to || gap(0.5) > least + 0.5 * distance(from, to) ? 0 : 1;
      while (high - low > 1e-7) {
        const double third = (high - low) / 3;
        (gap(low + third) < gap(high - third) ? high -= third : low += third);
      }
      least = std::min(least, gap(low));
    }
  }
  return least;
}

Vec2 point_on(const Grid& grid, Random& random) {
  return {random.uniform(0, grid.width()), random.uniform(0, grid.height())};
}

TEST_CASE("letters draw a map, and faults name their row") {
  const Grid grid = grid_from_rows({".G#W", "L7TS"});
  CHECK(grid.at({1, 1}) == Tile::of_weight(7));
  CHECK(grid.at({3, 1}) == Tile{});
  CHECK(grid.at({2, 1}).surface == Surface::wall);
  CHECK(test::mentions(test::error_of([] { grid_from_rows({"...", ".."}); }), "row 1 has 2 letters"));
  CHECK(test::mentions(test::error_of([] { grid_from_rows({"..", ".x"}); }), "row 1, column 1: 'x'"));
  CHECK(test::mentions(test::error_of([] { grid_from_rows({"\x1b"}); }), "0x1B"));
  CHECK_THROWS_AS(grid_from_rows({}), InputError);
}

TEST_CASE("a wall with fractional corners blocks every cell whose interior it overlaps") {
  CHECK(Grid(9, 9).cells_under({1.5, 2, 1.6, 1}) == std::vector<Cell>{{1, 2}, {2, 2}, {3, 2}});
}

TEST_CASE("each mobility sees its own terrain") {
  const Grid grid = grid_from_rows({".LW#"});
  const auto seen = [&](std::string_view mobility) {
    const TerrainView view(grid, mobility, 0.35);
    std::string row;
    for (int x = 0; x < 4; ++x) row += view.open({x, 0}) ? '.' : '#';
    return row;
  };
  CHECK(seen("land") == ".###");
  CHECK(seen("jumper") == "..##");
  CHECK(seen("boat") == "##.#");
}

TEST_CASE("a unit passes exactly the gaps it fits") {
  for (int gap = 1; gap <= 6; ++gap) {
    Grid grid(30, 20);
    grid.fill({14, 0, 2, 7}, Tile::of_weight(kWallWeight));
    grid.fill({14, 7.0 + gap, 2, 20}, Tile::of_weight(kWallWeight));
    for (const double radius : {0.2, 0.5, 0.51, 1.0, 1.01, 1.4, 1.5, 1.6, 2.0, 2.3, 3.0}) {
      CAPTURE(gap, radius);
      const TerrainView view(grid, "land", radius);
      CHECK((view.region({5, 10}) == view.region({25, 10})) == (2 * radius <= gap));
    }
  }
}

TEST_CASE("walls that touch at corners are closed") {
  const TerrainView view(grid_from_rows({"..#", ".#.", "#.."}), "land", 0.1);
  CHECK(view.region({0, 0}) == 1);
  CHECK(view.region({2, 2}) == 2);
  CHECK(view.region({1, 1}) == 0);
  CHECK_FALSE(view.in_sight({1.5, 0.5}, {2.5, 1.5}, 0));
}

TEST_CASE("wall distance and line of sight equal brute force") {
  int seen = 0;
  int wrong = 0;
  for (int seed = 0; seed < 30; ++seed) {
    const Grid grid = test::speckled_map(seed, 30, 22, seed % 2 == 0 ? 0.01 : 0.05);
    const TerrainView view(grid, "land", 0.35);
    Random random(seed);
    for (int trial = 0; trial < 60; ++trial) {
      const Vec2 from = point_on(grid, random);
      Vec2 to = from + (point_on(grid, random) - from) * random.uniform();
      if (trial % 10 == 0) to.x = from.x;
      if (trial % 15 == 0) to.y = from.y;
      const double clearance = brute_clearance(grid, from, to);
      wrong += std::abs(view.wall_distance(from, 3) - std::min(3.0, brute_clearance(grid, from, from))) > 1e-9;
      wrong += view.in_sight(from, to, clearance + 1e-4);
      wrong += clearance > 1e-4 && !view.in_sight(from, to, clearance - 1e-5);
      seen += clearance > 1e-4;
    }
  }
  CHECK(wrong == 0);
  CHECK(seen > 900);
}

TEST_CASE("a disc that touches a wall can slide along it or leave, but not enter") {
  const TerrainView view(grid_from_rows({"#####", ".....", "....."}), "land", 0.35);
  const Vec2 touching = {1, 1.35 - 1e-6};
  CHECK(view.in_sight(touching, {4, touching.y}, 0.35));
  CHECK(view.in_sight(touching, {4, 2}, 0.35));
  CHECK_FALSE(view.in_sight(touching, {4, 1.349}, 0.35));
  CHECK_FALSE(view.in_sight(touching, {400, 2}, 0.35));
}

TEST_CASE("a straight line costs each cell's weight times the length within it") {
  const TerrainView view(grid_from_rows({"135", "279"}), "land", 0.35);
  CHECK_FALSE(view.uniform());
  CHECK(view.straight_cost({0.5, 0.5}, {2.25, 0.5}) == Approx(0.5 + 3 + 0.25 * 5));
  CHECK(view.straight_cost({2, 2}, {0, 0}) == Approx(std::sqrt(2.0) * (7 + 1)));
  CHECK(view.straight_cost({0, 0}, {3, 1.5}) == Approx(std::sqrt(1.25) * (1 + 3 + 9)));
  CHECK(view.straight_cost({1, 1}, {1, 1}) == 0);
}

TEST_CASE("every step between nodes can be walked, and stays in one region") {
  for (const double radius : {0.5, 0.8, 1.4, 1.9}) {
    const Grid grid = test::speckled_map(3, 40, 40, radius < 1 ? 0.2 : 0.02);
    const TerrainView view(grid, "land", radius);
    int steps = 0;
    int wrong = 0;
    for (const Cell node : test::all_cells(grid)) {
      for (int step = 0; step < kStepCount; ++step) {
        if ((view.steps_from(view.index(node)) >> step & 1) == 0) continue;
        ++steps;
        const Cell next = node + kSteps[step];
        wrong += view.region(next) != view.region(node);
        wrong += !view.in_sight(view.node_position(node), view.node_position(next), radius);
      }
    }
    CHECK(steps > 1000);
    CHECK(wrong == 0);
  }
}

TEST_CASE("the nearest open node equals brute force, on and off the map") {
  const Grid grid = test::speckled_map(5, 25, 18, 0.5);
  const TerrainView view(grid, "land", 0.35);
  Random random(5);
  for (int trial = 0; trial < 200; ++trial) {
    const Vec2 point = {random.uniform(-20, 45), random.uniform(-20, 38)};
    const int region = 1 + random.below(10);
    double least = 1e9;
    for (const Cell node : test::all_cells(grid)) {
      if (view.region(node) == region) least = std::min(least, distance(centre_of(node), point));
    }
    REQUIRE(distance(centre_of(view.nearest_open(point, region).value_or(Cell{99, 99})), point) == least);
  }
  CHECK_FALSE(TerrainView(grid, "boat", 0.35).nearest_open({3, 3}));
}

TEST_CASE("a large unit enters the graph on its own side of a wall") {
  const TerrainView view(grid_from_rows({"....#....", "....#....", "....#...."}), "land", 0.6);
  CHECK(view.entry_node({3.4, 1.2}) == Cell{3, 1});
  CHECK(view.entry_node({3.7, 1.2}) == Cell{3, 1});
  CHECK_FALSE(view.entry_node({4.5, 1.2}));
}

}  // namespace
}  // namespace muster
