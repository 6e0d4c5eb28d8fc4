#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "muster/navigation/flow_field.hpp"
#include "muster/navigation/path_finder.hpp"

namespace muster {

/// Lengths of the shortest routes between many starts and the slots round one goal, from one field at most.
///
/// A route is the straight line where that is free. Otherwise it is the cheapest 8-neighbour route towards the goal
/// and from some way off to the slot, pulled taut wherever a straight stretch costs no more.
class ShortestRoutes {
 public:
  /// `view` must outlive this.
  ShortestRoutes(const TerrainView& view, Vec2 goal) : view_(view), goal_(goal) {}

  /// Nothing if either end is cut off from the goal.
  std::optional<double> length(Vec2 start, Vec2 slot);

 private:
  bool trace(Vec2 start, Vec2 slot);
  void turn_round();
  double route_length() const;

  const TerrainView& view_;
  Vec2 goal_;
  std::shared_ptr<const FlowField> field_;
  PathFinder finder_;
  std::vector<Cell> last_stretch_;
  std::vector<Vec2> route_;
};

}  // namespace muster
