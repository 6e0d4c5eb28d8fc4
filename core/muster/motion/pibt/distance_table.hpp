#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "muster/motion/pibt/ground.hpp"

namespace muster::pibt {

/// The cost of the way to one goal, worked out as far as it is asked for: Silver's reverse resumable A*. It takes
/// memory only where it has been.
class DistanceTable {
 public:
  /// The search heads for `start`.
  DistanceTable(const Ground& ground, Cell goal, Cell start)
      : start_(start), rows_(ground.view().height() / kSide + 1) {
    reach(ground, goal, 0);
  }

  /// Exact for a settled node and for its neighbours on a cheapest way; otherwise an upper bound.
  int cost(Cell node) const {
    const auto& row = rows_[node.y / kSide];
    const auto column = static_cast<std::size_t>(node.x / kSide);
    return column < row.size() && row[column] ? (*row[column])[place_of(node)] : kOutOfReach;
  }

  /// Searches on until `node` is settled, taking one from `budget` for each node expanded. False if that runs out.
  /// `toll(node, step)` is added to the cost of the step the other way. Also stops once the cost must be over `limit`.
  template <class Toll>
  bool settle(const Ground& ground, Cell node, std::int64_t& budget, const Toll& toll, int limit = kOutOfReach) {
    const int to_start = ground.least_cost(node, start_);
    while (!open_.empty() && static_cast<int>(open_.front() >> 32) <= std::min(cost(node), limit) + to_start) {
      if (budget <= 0) return false;
      std::ranges::pop_heap(open_, std::greater<>());
      const auto estimate = static_cast<int>(open_.back() >> 32);
      const auto index = static_cast<int>(open_.back() & 0xffffffff);
      open_.pop_back();
      const Cell here = ground.view().cell_at(index);
      const int so_far = cost(here);
      if (so_far + ground.least_cost(here, start_) < estimate) continue;
      --budget;
      for (unsigned steps = ground.steps_from(index); steps != 0; steps &= steps - 1) {
        const int step = std::countr_zero(steps);
        const int known = cost(here + kSteps[step]);
        int offered = so_far + ground.step_cost(index, step);
        if (offered < known) offered += toll(index, step);
        if (offered < known) reach(ground, here + kSteps[step], offered);
      }
    }
    return true;
  }

 private:
  static constexpr unsigned kSide = 16;
  using Block = std::array<int, std::size_t{kSide} * kSide>;
  static unsigned place_of(Cell node) { return node.y % kSide * kSide + node.x % kSide; }

  void reach(const Ground& ground, Cell node, int cost) {
    auto& row = rows_[node.y / kSide];
    if (row.empty()) row.resize(ground.view().width() / kSide + 1);
    std::unique_ptr<Block>& block = row[node.x / kSide];
    if (!block) (block = std::make_unique<Block>())->fill(kOutOfReach);
    (*block)[place_of(node)] = cost;
    const auto estimate = static_cast<std::uint64_t>(cost) + ground.least_cost(node, start_);
    open_.push_back(estimate << 32 | static_cast<std::uint64_t>(ground.view().index(node)));
    std::ranges::push_heap(open_, std::greater<>());
  }

  Cell start_;
  std::vector<std::vector<std::unique_ptr<Block>>> rows_;
  std::vector<std::uint64_t> open_;  ///< A heap of estimates, each above its node.
};

}  // namespace muster::pibt
