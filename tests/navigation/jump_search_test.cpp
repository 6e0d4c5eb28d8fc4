#include "muster/navigation/flow_field.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/world/map_generator.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster {
namespace {

Cell random_node(const TerrainView& view, Random& random) {
  return view.nearest_open({random.uniform(0, view.width()), random.uniform(0, view.height())}).value_or(Cell{});
}

/// Infinite if any step is none that the view allows.
double cost_of_steps(const TerrainView& view, const std::vector<Cell>& path) {
  double cost = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const auto step =
        std::ranges::find(kSteps, Cell{path[i].x - path[i - 1].x, path[i].y - path[i - 1].y}) - kSteps.begin();
    if (step == kStepCount || !view.can_step(view.index(path[i - 1]), static_cast<int>(step))) return INFINITY;
    cost += view.step_cost(view.index(path[i - 1]), static_cast<int>(step));
  }
  return cost;
}

/// How many searches to one goal disagree with its dijkstra field.
int wrong_jump_routes(PathFinder& finder, const TerrainView& view, Random& random, int searches) {
  const Cell goal = random_node(view, random);
  const auto field = build_field("dijkstra", view, {&goal, 1});
  int wrong = 0;
  std::vector<Cell> path;
  for (int search = 0; search < searches; ++search) {
    const Cell start = random_node(view, random);
    const double cost = finder.find(view, start, goal, path, PathSearch::jump_points).value_or(INFINITY);
    wrong += cost != field->cost(start);
    if (!std::isinf(cost)) wrong += path.front() != start || path.back() != goal || cost_of_steps(view, path) != cost;
  }
  return wrong;
}

TEST_CASE("jump point search finds a cheapest route, for every size of unit and on weights") {
  PathFinder finder;
  for (int seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    // Sides on both sides of a word of bits.
    const int width = std::array{9, 61, 62, 63, 64, 130}[seed % 6];
    const double radius = std::array{0.35, 0.5, 0.35, 0.9, 1.4}[seed % 5];
    const double walls = (radius > 0.5 ? 0.008 : 0.06) * (seed % 7);
    const Grid grid = test::speckled_map(seed, width, 190 - width, walls, seed % 10 == 0 ? 4 : 1);
    REQUIRE(wrong_jump_routes(finder, TerrainView(grid, "land", radius), random, 60) == 0);
  }
  Random random(1);
  Grid heavy(70, 70, Tile::of_weight(3));
  heavy.fill({30, 5, 2, 60}, Tile::of_weight(kWallWeight));
  CHECK(wrong_jump_routes(finder, TerrainView(heavy, "land", 0.35), random, 60) == 0);
}

TEST_CASE("jump point search follows changes of terrain") {
  PathFinder finder;
  Random random(2);
  TerrainView view(test::speckled_map(2, 90, 70, 0.2), "land", 0.35);
  for (int change = 0; change < 40; ++change) {
    REQUIRE(wrong_jump_routes(finder, view, random, 15) == 0);
    const TileEdit edit = {{random.below(90), random.below(70)}, Tile::of_weight(change % 3 == 0 ? 1 : kWallWeight)};
    view = view.edited({&edit, 1});
  }
}

TEST_CASE("jump point search expands far less than A*, and the same whatever it has searched before") {
  GeneratorConfig rooms;
  rooms.kind = "rooms";
  const TerrainView view(generate_map(rooms, 200, 200, 1), "land", 0.35);
  Random random(3);
  PathFinder astar;
  PathFinder used;
  std::vector<Cell> path;
  std::vector<Cell> again;
  for (int search = 0; search < 30; ++search) {
    const Cell from = random_node(view, random);
    const Cell to = random_node(view, random);
    const std::int64_t before = used.cells_expanded();
    PathFinder fresh;
    astar.find(view, from, to, path);
    used.find(view, from, to, path, PathSearch::jump_points);
    fresh.find(view, from, to, again, PathSearch::jump_points);
    REQUIRE(path == again);
    REQUIRE(used.cells_expanded() - before == fresh.cells_expanded());
  }
  CHECK(15 * used.cells_expanded() < astar.cells_expanded());
}

}  // namespace
}  // namespace muster
