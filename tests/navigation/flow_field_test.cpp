#include "muster/navigation/flow_field.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "muster/base/angles.hpp"
#include "muster/navigation/navigator.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/navigation/route_meter.hpp"
#include "muster/world/grid.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster {
namespace {

constexpr double kInfinite = std::numeric_limits<double>::infinity();
constexpr std::array<std::string_view, 5> kFieldNames = {"dijkstra", "bfs", "gradient8", "gradient16", "eikonal"};

/// The cost of one step, from the grid alone; infinite if it is no step or cuts a corner.
double cost_on_paper(const Grid& grid, Cell from, Cell to) {
  for (const Cell cell : {from, to, Cell{from.x, to.y}, Cell{to.x, from.y}}) {
    if (grid.at(cell).surface != Surface::ground) return kInfinite;
  }
  const double size = distance(centre_of(from), centre_of(to));
  return size > 1.5 ? kInfinite : size * (grid.at(from).weight + grid.at(to).weight) / 2;
}

/// Applies `rule(cell, cost_of)` everywhere until nothing improves.
template <class Rule>
auto relaxed_costs(const Grid& grid, const std::vector<Cell>& goals, const Rule& rule) {
  std::vector<double> costs(test::all_cells(grid).size(), kInfinite);
  const auto slot = [&grid](Cell cell) { return cell.y * grid.width() + cell.x; };
  const auto cost_of = [&](Cell cell) { return grid.contains(cell) ? costs[slot(cell)] : kInfinite; };
  for (const Cell goal : goals) costs[slot(goal)] = 0;
  for (bool improved = true; std::exchange(improved, false);) {
    for (const Cell cell : test::all_cells(grid)) {
      const double cost = grid.at(cell).surface == Surface::ground ? rule(cell, cost_of) : kInfinite;
      improved |= cost < cost_of(cell);
      costs[slot(cell)] = std::min(cost, cost_of(cell));
    }
  }
  return costs;
}

std::vector<double> bellman_ford(const Grid& grid, const std::vector<Cell>& goals, int steps = kStepCount) {
  return relaxed_costs(grid, goals, [&](Cell cell, const auto& cost_of) {
    double least = kInfinite;
    for (const Cell step : std::span(kSteps).first(steps)) {
      least = std::min(least, cost_of(cell + step) + cost_on_paper(grid, cell, cell + step));
    }
    return least;
  });
}

int count_differences(const Grid& grid, const FlowField& field, const std::vector<double>& expected) {
  int differences = 0;
  for (const Cell cell : test::all_cells(grid)) {
    const double cost = expected[cell.y * grid.width() + cell.x];
    differences += field.cost(cell) != cost && !(std::abs(field.cost(cell) - cost) < 1e-6);
  }
  return differences;
}

struct Puzzle {
  explicit Puzzle(int seed, int max_weight)
      : grid(test::speckled_map(seed, 26, 19, 0.07 * (seed % 5), max_weight)), view(grid, "land", 0.35), random(seed) {
    for (int i = 0; i <= seed % 3; ++i) goals.push_back(any_node());
  }
  Cell any_node() { return view.nearest_open({random.uniform(0, 26), random.uniform(0, 19)}).value_or(Cell{}); }

  Grid grid;
  TerrainView view;
  Random random;
  std::vector<Cell> goals;
};

int weight_limit(int seed) { return std::array{1, 1, 3, 254}[seed % 4]; }

std::shared_ptr<const FlowField> field_to(std::string_view method, const TerrainView& view, Cell goal) {
  return build_field(method, view, {&goal, 1});
}

TEST_CASE("dijkstra equals Bellman-Ford, and each node points along a cheapest route") {
  for (int seed = 0; seed < 40; ++seed) {
    const Puzzle puzzle(seed, weight_limit(seed));
    const auto field = build_field("dijkstra", puzzle.view, puzzle.goals);
    REQUIRE(count_differences(puzzle.grid, *field, bellman_ford(puzzle.grid, puzzle.goals)) == 0);
    int detours = 0;
    for (const Cell cell : test::all_cells(puzzle.grid)) {
      const Cell next = field->next(cell);
      if (next == cell) continue;
      detours += std::abs(field->cost(cell) - field->cost(next) - cost_on_paper(puzzle.grid, cell, next)) > 1e-6;
      detours += distance(field->direction(cell), normalized(centre_of(next) - centre_of(cell))) > 1e-9;
    }
    REQUIRE(detours == 0);
  }
}

TEST_CASE("the unweighted methods flood by steps or by octile length, whatever the weights") {
  for (int seed = 0; seed < 10; ++seed) {
    const Puzzle puzzle(seed, 9);
    Grid plain = puzzle.grid;
    for (const Cell cell : test::all_cells(plain)) plain.set(cell, {plain.at(cell).surface, 1});
    for (const auto& [method, steps] : {std::pair{"bfs", 4}, {"gradient8", 4}, {"gradient16", 8}}) {
      const auto field = build_field(method, puzzle.view, puzzle.goals);
      CHECK(count_differences(plain, *field, bellman_ford(plain, puzzle.goals, steps)) == 0);
    }
  }
}

TEST_CASE("eikonal solves the upwind equation") {
  for (int seed = 0; seed < 20; ++seed) {
    const Puzzle puzzle(seed, weight_limit(seed));
    const auto expected = relaxed_costs(puzzle.grid, puzzle.goals, [&](Cell cell, const auto& time) {
      const double a = std::min(time(cell + Cell{1, 0}), time(cell + Cell{-1, 0}));
      const double b = std::min(time(cell + Cell{0, 1}), time(cell + Cell{0, -1}));
      const double weight = puzzle.grid.at(cell).weight;
      const double one_sided = std::min(a, b) + weight;
      return one_sided <= std::max(a, b) ? one_sided : (a + b) / 2 + std::sqrt(square(weight) / 2 - square(a - b) / 4);
    });
    CHECK(count_differences(puzzle.grid, *build_field("eikonal", puzzle.view, puzzle.goals), expected) == 0);
  }
}

TEST_CASE("stepping along any field from any connected node reaches a goal, cutting no corner") {
  for (const std::string_view method : kFieldNames) {
    for (int seed = 0; seed < 30; ++seed) {
      CAPTURE(method, seed);
      const Puzzle puzzle(seed, weight_limit(seed));
      const auto field = build_field(method, puzzle.view, puzzle.goals);
      int faults = 0;
      for (const Cell start : test::all_cells(puzzle.grid)) {
        Cell node = start;
        for (int steps = 0; steps < 500 && field->next(node) != node; ++steps, node = field->next(node)) {
          faults += cost_on_paper(puzzle.grid, node, field->next(node)) == kInfinite;
          faults += std::abs(length(field->direction(node)) - 1) > 1e-6;
        }
        const auto connected = [&](Cell goal) { return puzzle.view.region(goal) == puzzle.view.region(start); };
        faults += std::ranges::any_of(puzzle.goals, connected) != (std::ranges::count(puzzle.goals, node) > 0);
        faults += field->direction(node) != Vec2{};
      }
      REQUIRE(faults == 0);
    }
  }
}

/// How far a point travels along the headings, sliding on walls, until it is in a goal's cell.
double drift(const TerrainView& view, const FlowField& field, Vec2 point) {
  constexpr double kStride = 0.15;
  for (int strides = 0; strides < 3000; ++strides) {
    if (field.cost(cell_of(point)) == 0) return strides * kStride;
    const Vec2 stride = field.direction(cell_of(point)) * kStride;
    if (!view.solid(cell_of({point.x + stride.x, point.y}))) point.x += stride.x;
    if (!view.solid(cell_of({point.x, point.y + stride.y}))) point.y += stride.y;
  }
  return kInfinite;
}

TEST_CASE("drifting along any field's headings reaches a goal") {
  for (const std::string_view method : kFieldNames) {
    for (int seed = 0; seed < 30; ++seed) {
      CAPTURE(method, seed);
      const Puzzle puzzle(seed, weight_limit(seed));
      const auto field = build_field(method, puzzle.view, puzzle.goals);
      int lost = 0;
      for (const Cell start : test::all_cells(puzzle.grid)) {
        lost += field->cost(start) < kInfinite && drift(puzzle.view, *field, centre_of(start)) == kInfinite;
      }
      CHECK(lost == 0);
    }
  }
}

TEST_CASE("on open ground gradient8 has 8 headings and gradient16 has 16") {
  const TerrainView view(Grid(41, 41), "land", 0.35);
  for (const auto& [method, count] : {std::pair{"bfs", 8U}, {"gradient8", 8U}, {"gradient16", 16U}}) {
    const auto field = field_to(method, view, {20, 20});
    std::set<long> headings;
    for (const Cell cell : Grid(41, 41).cells_under({1, 1, 39, 39})) {
      if (cell != Cell{20, 20}) headings.insert(std::lround(100 * degrees_of(field->direction(cell))));
    }
    CHECK(headings.size() == count);
  }
}

TEST_CASE("gradient8 flows along walls and picks a side on a ridge") {
  const TerrainView view(grid_from_rows({".......", "...#...", "...#...", "...#...", "......."}), "land", 0.35);
  const auto field = field_to("gradient8", view, {6, 2});
  CHECK(std::abs(field->direction({2, 2}).y) > 0.7);
  // Around (2, 1) the rises are 0 -1 +1 above, +1 and +1 (wall) beside, 2 1 +1 (wall) below.
  CHECK(distance(field->direction({2, 1}), normalized({0, -4})) < 1e-6);
}

TEST_CASE("eikonal heads straight for the nearest goal in sight") {
  const Grid grid(120, 90);
  const TerrainView view(grid, "land", 0.35);
  const std::vector<Cell> goals = {{100, 20}, {10, 80}};
  const auto field = build_field("eikonal", view, goals);
  for (const Cell cell : grid.cells_under({60, 0, 25, 45})) {
    const Vec2 line = centre_of(goals[0]) - centre_of(cell);
    REQUIRE(distance(field->direction(cell), normalized(line)) < 1e-6);
    if (cell.x == 60) REQUIRE(drift(view, *field, centre_of(cell)) < 1.01 * length(line));
  }
}

TEST_CASE("eikonal goes round costly ground though the goal is in sight") {
  Grid grid(40, 21);
  grid.fill({15, 6, 10, 15}, Tile::of_weight(20));
  const TerrainView view(grid, "land", 0.35);
  CHECK(field_to("eikonal", view, {35, 15})->direction({5, 15}).y < -0.5);
}

TEST_CASE("a field with no open goal leads nowhere") {
  const TerrainView view(grid_from_rows({"..#"}), "land", 0.35);
  for (const std::string_view method : kFieldNames) {
    const auto field = field_to(method, view, {2, 0});
    CHECK(field->cost({0, 0}) == kInfinite);
    CHECK(field->direction({-5, 70}) == Vec2{});
    CHECK(field->next({0, 0}) == Cell{0, 0});
  }
}

TEST_CASE("a flood that stops early gives the same route") {
  for (const std::string_view method : kFieldNames) {
    for (int seed = 0; seed < 40; ++seed) {
      Puzzle puzzle(seed, weight_limit(seed));
      Cell node = puzzle.any_node();
      const auto whole = build_field(method, puzzle.view, puzzle.goals);
      const auto part = build_field(method, puzzle.view, puzzle.goals, node);
      REQUIRE(part->cost(node) == whole->cost(node));
      while (whole->next(node) != node && part->next(node) == whole->next(node)) node = whole->next(node);
      REQUIRE(whole->next(node) == node);
    }
  }
}

TEST_CASE("A* finds a cheapest path, with one finder for all maps") {
  PathFinder finder;
  std::vector<Cell> path;
  for (int seed = 0; seed < 40; ++seed) {
    Puzzle puzzle(seed, weight_limit(seed));
    const Cell goal = puzzle.goals[0];
    const auto expected = bellman_ford(puzzle.grid, {goal});
    for (int trial = 0; trial < 30; ++trial) {
      const Cell start = puzzle.any_node();
      const double cost = finder.find(puzzle.view, start, goal, path).value_or(kInfinite);
      REQUIRE(cost == Approx(expected[start.y * puzzle.grid.width() + start.x]).epsilon(1e-9));
      if (cost == kInfinite) continue;
      double walked = 0;
      for (std::size_t i = 1; i < path.size(); ++i) walked += cost_on_paper(puzzle.grid, path[i - 1], path[i]);
      REQUIRE((path.front() == start && path.back() == goal && walked == Approx(cost)));
    }
  }
}

TEST_CASE("A* equals dijkstra over thousands of searches, as its stamps wrap round") {
  PathFinder finder;
  std::vector<Cell> path;
  int wrong = 0;
  for (int seed = 0; seed < 20; ++seed) {
    const Puzzle puzzle(seed, 1);
    const auto field = field_to("dijkstra", puzzle.view, puzzle.goals[0]);
    for (const Cell cell : test::all_cells(puzzle.grid)) {
      wrong += finder.find(puzzle.view, puzzle.goals[0], cell, path).value_or(kInfinite) != field->cost(cell);
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("on open ground A* expands little more than its path") {
  PathFinder finder;
  std::vector<Cell> path;
  REQUIRE(finder.find(TerrainView(Grid(200, 200), "land", 0.35), {3, 5}, {190, 80}, path));
  CHECK(finder.cells_expanded() <= static_cast<std::int64_t>(path.size()));
}

TEST_CASE("an impossible route has a reason") {
  const TerrainView view(grid_from_rows({"..#."}), "land", 0.35);
  RouteMeter meter(view, "bfs");
  CHECK(meter.measure({0, 0}, {1, 0}).length == 1);
  CHECK(meter.measure({0, 0}, {2, 0}).reason == "the goal is blocked");
  CHECK(meter.measure({0, 1}, {1, 0}).reason == "the start is off the map");
  CHECK(meter.measure({0, 0}, {3, 0}).reason == "no route joins the start to the goal");
}

TEST_CASE("the navigator shares views and fields until they are unused or the terrain changes") {
  Grid grid(10, 10);
  Navigator navigator;
  auto view = navigator.view(grid, "land", 0.35);
  CHECK(navigator.view(grid, "land", 0.35) == view);
  CHECK(navigator.view(grid, "land", 0.8) != view);
  CHECK(navigator.view(grid, "jumper", 0.35) != view);

  const std::vector<Cell> goals = {{1, 1}, {2, 1}};
  const auto field = navigator.field(view, "dijkstra", goals);
  CHECK(navigator.field(view, "dijkstra", std::vector<Cell>{{2, 1}, {1, 1}, {2, 1}}) == field);
  CHECK(navigator.cells_expanded() == 100);
  const std::weak_ptr<const FlowField> unused = navigator.field(view, "bfs", goals);
  CHECK(unused.expired());

  grid.fill({5, 0, 1, 10}, Tile::of_weight(kWallWeight));
  navigator.terrain_changed();
  view = navigator.view(grid, "land", 0.35);
  CHECK(navigator.field(view, "dijkstra", goals)->cost({9, 1}) == kInfinite);
  CHECK(field->next({9, 1}) == Cell{8, 1});
}

}  // namespace
}  // namespace muster
