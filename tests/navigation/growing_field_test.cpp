#include "muster/navigation/growing_field.hpp"

#include "muster/base/executor.hpp"
#include "muster/world/map_generator.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster {
namespace {

constexpr std::array<std::string_view, 5> kGrowingMethods = {"dijkstra", "bfs", "gradient8", "gradient16", "eikonal"};

/// Three units that cross a map to three slots.
struct Crossing {
  Crossing(Grid map, std::string_view method_name, Vec2 from, Vec2 to, double unit_radius = 0.35)
      : grid(std::move(map)), method(built_in_navigators().named(method_name)), radius(unit_radius) {
    const auto seen = view();
    const int region = seen->region(seen->nearest_open(to).value_or(Cell{}));
    for (const double shift : {0, 2, 4}) {
      starts.push_back(seen->nearest_open(from + Vec2{shift, 0}, region).value_or(Cell{}));
      goals.push_back(seen->nearest_open(to + Vec2{0, shift}, region).value_or(Cell{}));
    }
  }

  std::shared_ptr<const TerrainView> view() { return navigator.view(grid, "land", radius); }
  std::shared_ptr<const FlowField> field(std::shared_ptr<const FlowField> former = {}) {
    return navigator.field({view(), method, goals, starts, goals, std::move(former)});
  }
  void set(Cell cell, Tile tile) {
    grid.set(cell, tile);
    navigator.tile_changed({cell, tile});
  }
  /// How many of `nodes` read otherwise than in a whole field on a fresh view.
  int differences(const FlowField& found, std::span<const Cell> nodes) const {
    const TerrainView fresh(grid, "land", radius);
    const auto whole = build_field(method, fresh, goals);
    return static_cast<int>(std::ranges::count_if(nodes, [&](Cell node) {
      return found.cost(node) != whole->cost(node) || found.direction(node) != whole->direction(node) ||
             found.next(node) != whole->next(node);
    }));
  }

  Grid grid;
  const NavigationMethod& method;
  double radius;
  Navigator navigator;
  std::vector<Cell> starts;
  std::vector<Cell> goals;
};

std::vector<Cell> route_down(const FlowField& field, Cell start) {
  std::vector<Cell> route = {start};
  while (field.next(route.back()) != route.back()) route.push_back(field.next(route.back()));
  return route;
}

Grid rocky_map(int side, int seed) {
  GeneratorConfig config;
  config.kind = "scattered";
  return generate_map(config, side, side, seed);
}

TEST_CASE("a growing field reads as the whole field does, at every stage") {
  for (const std::string_view method : kGrowingMethods) {
    for (int seed = 0; seed < 4; ++seed) {
      CAPTURE(method, seed);
      Crossing crossing(seed < 2 ? rocky_map(300, seed) : test::speckled_map(seed, 200, 150, 0.2, seed == 2 ? 1 : 9),
                        method, {20, 20}, seed < 2 ? Vec2{270, 150} : Vec2{70, 60}, seed == 1 ? 0.9 : 0.35);
      const auto field = crossing.field();
      // Outwards from the route, so that each stage is read up to its edge before the next is made.
      std::vector<Cell> nodes;
      const std::vector<Cell> route = route_down(*field, crossing.starts[0]);
      for (int away = 0; away < 150; ++away) {
        for (std::size_t i = away % 3; i < route.size(); i += 3) {
          nodes.insert(nodes.end(), {route[i] + Cell{0, away}, route[i] + Cell{away, -away}});
        }
      }
      CHECK(crossing.differences(*field, nodes) == 0);
    }
  }
}

TEST_CASE("a field's work and memory follow its route, not the map") {
  for (const std::string_view method : kGrowingMethods) {
    Crossing small(Grid(200, 200), method, {85, 95}, {115, 105});
    Crossing large(Grid(600, 600), method, {85, 95}, {115, 105});
    CHECK(small.field()->cells_expanded() == large.field()->cells_expanded());
  }
  Crossing crossing(rocky_map(512, 1), "dijkstra", {20, 20}, {490, 250});
  const auto field = std::dynamic_pointer_cast<const GrowingField>(crossing.field());
  const std::int64_t work = field->cells_expanded();
  for (const Cell start : crossing.starts) route_down(*field, start);
  CHECK(field->cost({-1, 3}) == kNoWay);
  CHECK(field->whole()->cost(crossing.view()->nearest_open({5, 500}).value_or(Cell{})) < kNoWay);
  CHECK(field->cells_expanded() == work);
  CHECK(field->nodes_held() < 512 * 512 / 6);
}

TEST_CASE("a field grows as far on any number of threads, in whatever order it is read") {
  std::vector<std::int64_t> work;
  for (const int threads : {1, 4}) {
    Crossing crossing(rocky_map(512, 2), "dijkstra", {20, 100}, {400, 120});
    const auto field = crossing.field();
    const std::int64_t at_first = field->cells_expanded();
    Executor({.threads = threads}).for_chunks(40, 1, [&](std::size_t i, std::size_t /*end*/) {
      const int away = static_cast<int>(threads == 1 ? i : 39 - i);
      for (int x = 50; x < 350; ++x) field->direction({x, 110 + away});
    });
    CHECK(field->cells_expanded() > at_first);
    work.push_back(crossing.navigator.cells_expanded());
  }
  CHECK(work[0] == work[1]);
}

TEST_CASE("a field outlives the changes that it does not touch, and is right after all") {
  for (const std::string_view method : kGrowingMethods) {
    CAPTURE(method);
    Crossing crossing(test::speckled_map(1, 160, 120, 0.15), method, {20, 20}, {45, 30});
    Random random(5);
    auto field = crossing.field();
    constexpr int kChanges = 25;
    for (int change = 0; change < kChanges; ++change) {
      const std::vector<Cell> route = route_down(*field, crossing.starts[0]);
      const Cell cell = change % 5 == 0 ? route[route.size() / 2] : Cell{random.below(160), random.below(120)};
      crossing.set(cell, Tile::of_weight(change % 3 == 0 ? 1 + change % 2 : kWallWeight));
      field = crossing.field(field);
      REQUIRE(crossing.differences(*field, route) == 0);
    }
    CHECK(crossing.navigator.fields_built() < 0.8 * kChanges);
    CHECK(crossing.field(field) == field);
    CHECK(crossing.differences(*field, test::all_cells(crossing.grid)) == 0);
  }
}

}  // namespace
}  // namespace muster
