#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/flow_field.hpp"
#include "muster/world/sectors.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

constexpr double kNoWay = std::numeric_limits<double>::infinity();

/// Each node's cost to the nearest goal: by TerrainView::index, or by slot if the flood has `sectors`.
struct Flood {
  explicit Flood(const FloodRequest& request) : costs(request.view.padded_size(), kNoWay) {
    for (const int goal : request.goals) costs[goal] = 0;
  }
  /// Over part of a map, with no way from anywhere yet.
  explicit Flood(Sectors part) : costs(part.slots(), kNoWay), sectors(std::move(part)) {}

  /// The slot of a node, for writing. Only for a flood that has sectors, as is `part`.
  int claim(Cell node) {
    const int slot = sectors.claim(node);
    if (static_cast<std::size_t>(slot) >= costs.size()) costs.resize(sectors.slots(), kNoWay);
    return slot;
  }
  /// A copy of these sectors only.
  Flood part(Sectors kept) const;

  std::vector<double> costs;
  std::int64_t cells_expanded = 0;
  Sectors sectors;
  /// Of travel times only: beside each cost, the index of the goal whose front reached the node; or the only goal's.
  std::vector<int> sources;
};

/// Dijkstra's algorithm with Dial's buckets, as wide as the cheapest step: nothing in the lowest bucket can improve
/// anything else in it, so all of it is final and needs no sorting.
class WeightedFlood {
 public:
  explicit WeightedFlood(const FloodRequest& request);

  /// Starts again from one node. Clears only what the last start touched, so the request must have had no goals.
  void restart(int source);
  /// Moves on to the lowest bucket; false once the flood is complete.
  bool next_bucket() { return queue_.find_lowest(); }
  /// The least cost in that bucket, and the one below which all costs are final.
  double bucket_begin() const { return static_cast<double>(queue_.bucket_number()) * width_; }
  double bucket_end() const { return bucket_begin() + width_; }
  void expand_bucket();

  Flood flood;

 private:
  const TerrainView& view_;
  double width_;  ///< A power of two, so that no rounding can put a cost in the wrong bucket.
  std::vector<std::uint8_t> expanded_;
  std::vector<int> touched_;  ///< Only kept after a restart.
  BucketQueue<int> queue_;
};

/// Least weighted cost over 8 neighbours.
Flood flood_least_costs(const FloodRequest& request);
/// Least length over 8 neighbours, whatever the weights.
Flood flood_octile_lengths(const FloodRequest& request);
/// Fewest steps over 4 neighbours.
Flood flood_step_counts(const FloodRequest& request);
/// Weighted travel time at any angle, by first-order fast marching.
Flood flood_travel_times(const FloodRequest& request);

/// The indices of the open ones among `goals`, sorted and distinct.
std::vector<int> goal_indices(const TerrainView& view, std::span<const Cell> goals);

}  // namespace muster
