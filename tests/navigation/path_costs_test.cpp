#include "muster/navigation/path_costs.hpp"

#include "muster/base/random.hpp"
#include "muster/navigation/flow_field.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster::test {
namespace {

struct RouteTable {
  PathCostReport report;
  int too_high = 0;
  int too_low = 0;
  double found = 0;
  double truth = 0;
};

/// Path costs between random open nodes of a map with walls and mud, set against a field for each source.
RouteTable compare_with_fields(int from_count, int to_count, std::int64_t budget) {
  Random random(3);
  Grid grid(64, 64);
  for (int i = 0; i < 60; ++i) {
    const Rect rect = {random.uniform(0, 64), random.uniform(0, 64), random.uniform(1, 9), random.uniform(1, 3)};
    grid.fill(rect, Tile::of_weight(i % 3 == 0 ? 5 : kWallWeight));
  }
  grid.fill({0, 8, 64, 1}, Tile::of_weight(kWallWeight));
  const TerrainView view(grid, "land", 0.35);
  const auto nodes = [&](int count) {
    std::vector<std::optional<Cell>> result(count);
    for (auto& node : result) node = view.nearest_open({random.uniform(0, 64), random.uniform(0, 64)});
    return result;
  };
  const auto from = nodes(from_count);
  const auto to = nodes(to_count);
  std::vector<std::vector<double>> costs(from_count, std::vector<double>(to_count));
  std::vector<double*> rows(from_count);
  for (int i = 0; i < from_count; ++i) rows[i] = costs[i].data();
  RouteTable table{find_path_costs({view, from, to, rows, budget}, Executor({.threads = 2}))};
  for (int i = 0; i < from_count; ++i) {
    const Cell source = from[i].value_or(Cell{});
    const auto field = build_field("dijkstra", view, std::span(&source, 1));
    for (int j = 0; j < to_count; ++j) {
      const double truth = field->cost(to[j].value_or(Cell{}));
      table.too_high += static_cast<int>(costs[i][j] > truth + 1e-6);
      table.too_low += static_cast<int>(costs[i][j] < truth - 1e-6);
      if (std::isinf(costs[i][j])) continue;
      table.found += costs[i][j];
      table.truth += truth;
    }
  }
  return table;
}

}  // namespace

TEST_CASE("path costs within the budget are the dijkstra field's") {
  for (const auto& [from, to] : {std::pair(30, 70), {70, 30}}) {
    const RouteTable table = compare_with_fields(from, to, 4'000'000);
    CHECK(table.report.estimated_pairs == 0);
    CHECK(table.too_high + table.too_low == 0);
  }
}

TEST_CASE("path costs on ground of one weight are exact, for crowds and scatters, on any number of threads") {
  for (int seed = 0; seed < 16; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const double radius = seed % 4 == 3 ? 0.9 : 0.35;
    Grid grid = speckled_map(seed, 90, 70, (radius > 0.5 ? 0.02 : 0.08) * (seed % 5));
    for (const Cell cell : all_cells(grid))
      grid.set(cell, {grid.at(cell).surface, static_cast<std::uint8_t>(1 + seed % 3)});
    const TerrainView view(grid, "land", radius);
    const auto nodes = [&](int count, double spread) {
      const Vec2 corner = {random.uniform(0, 90 - spread), random.uniform(0, 70 - spread)};
      std::vector<std::optional<Cell>> result(count);  // The first has no node.
      for (auto& node : std::span(result).subspan(1))
        node = view.nearest_open(corner + Vec2{random.uniform(0, spread), random.uniform(0, spread)});
      return result;
    };
    const auto from = nodes(seed % 3 == 0 ? 60 : 20, seed % 2 == 0 ? 12 : 69);
    const auto to = nodes(50, seed < 10 ? 12 : 69);
    std::vector<std::vector<double>> costs(from.size(), std::vector<double>(to.size()));
    std::vector<double*> rows;
    rows.reserve(costs.size());
    for (std::vector<double>& row : costs) rows.push_back(row.data());
    const PathCostReport alone = find_path_costs({view, from, to, rows, 0}, Executor());
    CHECK(find_path_costs({view, from, to, rows, 0}, Executor({.threads = 3})).cells_expanded == alone.cells_expanded);
    CHECK(alone.estimated_pairs == 0);
    int wrong = 0;
    for (std::size_t i = 0; i < from.size(); ++i) {
      const Cell source = from[i].value_or(Cell{-1, -1});
      const auto field = build_field("dijkstra", view, std::span(&source, 1));
      for (std::size_t j = 0; j < to.size(); ++j) wrong += costs[i][j] != field->cost(to[j].value_or(Cell{-1, -1}));
    }
    REQUIRE(wrong == 0);
  }
}

TEST_CASE("path costs beyond the budget are close lower bounds from few floods") {
  const RouteTable table = compare_with_fields(200, 200, 0);
  CHECK(table.report.cells_expanded < 55 * 64 * 64);
  CHECK(table.too_high == 0);
  CHECK(table.too_low > 0);
  CHECK(table.too_low <= table.report.estimated_pairs);
  CHECK(table.found > 0.97 * table.truth);
}

}  // namespace muster::test
