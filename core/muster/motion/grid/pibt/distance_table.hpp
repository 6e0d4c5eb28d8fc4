#pragma once

#include <cstdint>

#include "muster/motion/grid/pibt/ground.hpp"
#include "muster/world/best_first.hpp"

namespace muster::pibt {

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
