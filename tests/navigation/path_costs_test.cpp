#include "muster/navigation/path_costs.hpp"

#include "muster/base/random.hpp"
#include "muster/navigation/flow_field.hpp"
#include "support/catch.hpp"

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

TEST_CASE("path costs beyond the budget are close lower bounds from few floods") {
  const RouteTable table = compare_with_fields(200, 200, 0);
  CHECK(table.report.cells_expanded < 55 * 64 * 64);
  CHECK(table.too_high == 0);
  CHECK(table.too_low > 0);
  CHECK(table.too_low <= table.report.estimated_pairs);
  CHECK(table.found > 0.97 * table.truth);
}

}  // namespace muster::test
