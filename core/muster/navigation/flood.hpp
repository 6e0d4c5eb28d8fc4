#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "muster/world/terrain_view.hpp"

namespace muster {

constexpr double kNoWay = std::numeric_limits<double>::infinity();

struct FloodRequest {
  const TerrainView& view;
  std::span<const int> goals;  ///< Indices of distinct open nodes.
  std::optional<int> until;    ///< The flood may stop once this node and its neighbours are final.
};

/// Each node's cost to the nearest goal, by TerrainView::index.
struct Flood {
  explicit Flood(const FloodRequest& request) : costs(request.view.padded_size(), kNoWay) {
    for (const int goal : request.goals) costs[goal] = 0;
  }

  std::vector<double> costs;
  std::int64_t cells_expanded = 0;
};

/// Least weighted cost over 8 neighbours.
Flood flood_least_costs(const FloodRequest& request);
/// Least length over 8 neighbours, whatever the weights.
Flood flood_octile_lengths(const FloodRequest& request);
/// Fewest steps over 4 neighbours.
Flood flood_step_counts(const FloodRequest& request);

}  // namespace muster
