#pragma once

#include <cstdint>

#include "muster/world/breadth_first.hpp"
#include "muster/world/sectors.hpp"
#include "muster/world/terrain_view.hpp"

// What fitting knows of the ground round a goal.
namespace muster {

/// Steps from a node over 4 neighbours, flooded only as far as asked.
class GoalFlood {
 public:
  GoalFlood(const TerrainView& view, Cell goal);

  void extend_to(int limit);
  /// Floods until `nodes` are covered or the region ends, and returns the steps that took.
  int extend_over(std::size_t nodes);
  bool exhausted() const { return flood_.exhausted(); }
  /// -1 where the flood has not come.
  int steps(Cell node) const { return view_.contains(node) ? steps_.at(node) : -1; }
  /// The same, having flooded as far as that takes.
  int steps_to(Cell node);
  std::size_t size() const { return flood_.cells().size(); }
  Cell low_corner() const { return low_; }
  Cell high_corner() const { return high_; }

 private:
  void expand_next();

  const TerrainView& view_;
  SparseGrid<int> steps_;
  BreadthFirst flood_;
  Cell low_;
  Cell high_;
};

/// Stretches too narrow for two units to pass each other. Two units that enter one in the wrong order can hardly
/// both reach slots in it, so each takes one slot while there is other ground.
class Passages {
 public:
  explicit Passages(const TerrainView& view);

  bool narrow(Cell node) const;
  bool reserved(Cell node) const { return reserved_.at(node) != 0; }
  /// Reserves the passage that `node` lies in, if any, and the near parts of those it forks into.
  void reserve(Cell node);

 private:
  bool in_open_block(Cell node, Cell size) const;

  const TerrainView& view_;
  int lanes_;  ///< Nodes side by side that two units need to pass.
  int reservations_ = 0;
  SparseGrid<int> reserved_;  ///< By node, the last reservation that reached it.
};

}  // namespace muster
