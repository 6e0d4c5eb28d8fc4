#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

struct PathCostRequest {
  const TerrainView& view;
  std::span<const std::optional<Cell>> from;  ///< Open nodes; nothing for a point from which no way leads.
  std::span<const std::optional<Cell>> to;
  std::span<double* const> rows;  ///< For each of `from`: where its costs to all of `to` are written.
  /// Searches from single nodes expand about this many cells in all, or 16 times the map's if that is more.
  std::int64_t cell_budget = 4'000'000;
};

struct PathCostReport {
  std::int64_t cells_expanded = 0;
  std::int64_t estimated_pairs = 0;
};

/// The cost of the cheapest route over 8 neighbours between every pair of nodes, as the "dijkstra" field measures
/// it; infinite where there is none. On ground of one weight it is found by jump points, if the budget
/// allows. Otherwise each search is a flood that ends with its share of the budget, and the pairs that it has not
/// reached by then get a lower bound, from at most 32 whole floods.
PathCostReport find_path_costs(const PathCostRequest& request, const Executor& executor);

}  // namespace muster
