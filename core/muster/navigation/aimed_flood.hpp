#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "muster/navigation/flood.hpp"

// Floods that go only as far as some nodes need, and give those the costs that a whole flood would.
namespace muster {

/// The ground that a flood has settled: the nodes whose cost and estimate add up to less than `limit`.
struct FloodReach {
  CellBox target;
  double rate = 0;      ///< The least that a straight step costs; 0 for a flood that spreads evenly.
  double diagonal = 2;  ///< A diagonal step, in straight ones.
  double limit = kNoWay;

  /// No way from the node to the target costs less.
  double estimate(Cell node) const {
    const int across = std::max({target.low.x - node.x, node.x - target.high.x, 0});
    const int down = std::max({target.low.y - node.y, node.y - target.high.y, 0});
    return rate * ((across + down) + (diagonal - 2) * std::min(across, down));
  }
  /// Whether the cost is final, as are those of all neighbours that a heading depends on.
  bool settles(Cell node, double cost) const { return cost + estimate(node) + 4 * rate < limit; }
};

struct AimedFloodRequest {
  const TerrainView& view;
  std::span<const int> goals;    ///< Indices of distinct open nodes.
  CellBox target;                ///< The flood heads for it. Not empty.
  std::span<const Cell> wanted;  ///< The nodes to settle, each connected to a goal.
  double slack;                  ///< Also settled: nodes on ways that are up to about this many cells longer.
};

struct AimedFlood {
  Flood flood;
  FloodReach reach;
};

AimedFlood aimed_flood(FloodMeasure measure, const AimedFloodRequest& request);
/// The case FloodMeasure::travel_time. A node's time depends on all the ground between it and the goal, so the front
/// is not aimed; it only stops early.
AimedFlood march_over_wanted(const AimedFloodRequest& request);

/// Follows a flood's progress, to tell when it has settled what is wanted.
class WantedNodes {
 public:
  WantedNodes(std::span<const Cell> wanted, double slack) : left_(wanted), slack_(slack) {}

  /// Everything below `reach.limit` must be final.
  bool settled(const Flood& flood, const FloodReach& reach) {
    for (; !left_.empty(); left_ = left_.subspan(1)) {
      if (!reach.settles(left_.front(), flood.costs[flood.sectors.slot(left_.front())] + slack_)) return false;
    }
    return true;
  }

 private:
  std::span<const Cell> left_;
  double slack_;
};

}  // namespace muster
