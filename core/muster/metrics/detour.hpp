#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "muster/navigation/flow_field.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/navigation/straightener.hpp"

namespace muster {

/// Lengths of the shortest routes between many starts and the slots round one goal, from one field at most.
///
/// A route is the cheapest over 8 neighbours, straightened for the unit's disc. On weighted ground it leads towards
/// the goal, and only from some way off to the slot.
class ShortestRoutes {
 public:
  /// `view` must outlive this.
  ShortestRoutes(const TerrainView& view, Vec2 goal) : view_(view), goal_(goal) {}

  /// Nothing if no route joins them.
  std::optional<double> length(Vec2 start, Vec2 slot);

 private:
  Cell follow_field(Cell entry, Cell exit);

  const TerrainView& view_;
  Vec2 goal_;
  std::shared_ptr<const FlowField> field_;
  PathFinder finder_;
  std::vector<Cell> last_stretch_;
  std::vector<Cell> nodes_;
  Straightener straightener_;
};

}  // namespace muster
