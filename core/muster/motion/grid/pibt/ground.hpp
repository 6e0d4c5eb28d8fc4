#pragma once

#include <memory>
#include <vector>

#include "muster/world/terrain_view.hpp"

namespace muster::pibt {

/// Route costs are whole numbers, so that equal routes tie. 34 to 24 is within 0.2% of the square root of 2.
constexpr int kCellCost = 24;
constexpr int kDiagonalCost = 34;
constexpr int kOutOfReach = 1 << 29;

/// A terrain view as a graph of 4 or 8 directions. Nodes are the view's indices.
class Ground {
 public:
  Ground(std::shared_ptr<const TerrainView> view, unsigned allowed_steps);

  const TerrainView& view() const { return *view_; }
  unsigned allowed_steps() const { return allowed_steps_; }
  /// Bit k is set if step k can be taken.
  unsigned steps_from(int node) const { return view_->steps_from(node) & allowed_steps_; }
  int after(int node, int step) const { return node + view_->step_offsets()[step]; }
  Vec2 position(int node) const { return view_->node_position(view_->cell_at(node)); }
  int step_cost(int node, int step) const {
    return (view_->weight_at(node) + view_->weight_at(after(node, step))) *
           (is_diagonal(step) ? kDiagonalCost / 2 : kCellCost / 2);
  }
  /// The cost of a route over the lightest ground with nothing in its way.
  int least_cost(Cell from, Cell to) const;
  /// Whether the rectangle between the two is all such ground, which makes `least_cost` exact.
  bool plain_between(Cell from, Cell to) const;

 private:
  std::shared_ptr<const TerrainView> view_;
  unsigned allowed_steps_;
  std::vector<int> rough_;  ///< A summed-area table of the nodes that are closed or heavy.
};

}  // namespace muster::pibt
