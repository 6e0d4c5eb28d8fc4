#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "muster/world/best_first.hpp"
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

/// The cost of the way to one goal, worked out as far as it is asked for: Silver's reverse resumable A*.
class DistanceTable {
 public:
  /// The search heads for `start`.
  DistanceTable(const Ground& ground, Cell goal, Cell start)
      : start_(start), search_{{ground.view(), kOutOfReach}, {}} {
    search_.start({goal, ground.view().index(goal)}, 0, ground.least_cost(goal, start));
  }

  /// Exact for a settled node and for its neighbours on a cheapest way; otherwise an upper bound.
  int cost(Cell node) const { return search_.costs.cost(node); }

  bool is_settled(const Ground& ground, Cell node) const { return settled(node, ground.least_cost(node, start_)); }

  /// Searches on until `node` is settled, taking one from `budget` for each node expanded. False if that runs out.
  /// `penalty(node, step)` is added to the cost of the step the other way. Also stops once the cost must be over
  /// `limit`.
  template <class Penalty>
  bool settle(const Ground& ground, Cell node, std::int64_t& budget, const Penalty& penalty, int limit = kOutOfReach) {
    const int to_start = ground.least_cost(node, start_);
    const auto steps = [&](Node from) {
      --budget;
      return ground.steps_from(from.index);
    };
    const SearchRules rules{steps, [&](Node from, int step) { return ground.step_cost(from.index, step); }, penalty,
                            [&](Cell cell, int cost) { return cost + ground.least_cost(cell, start_); }};
    search_.run(ground.view(), rules, [&](Node /*next*/) { return budget <= 0 || settled(node, to_start, limit); });
    return settled(node, to_start, limit);
  }

 private:
  bool settled(Cell node, int to_start, int limit = kOutOfReach) const {
    return !search_.open.find_lowest() || search_.open.lowest_estimate() > std::min(cost(node), limit) + to_start;
  }

  Cell start_;
  BestFirstSearch<SparseCosts<int>, NodeHeap<int>> search_;
};

}  // namespace muster::pibt
