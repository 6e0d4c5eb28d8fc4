#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

#include "muster/base/sharing.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// A node of a view, by both its names.
struct Node {
  Cell cell;
  int index;
};

/// What a search minimises, and in which order it goes.
template <class Steps, class StepCost, class Penalty, class Estimate>
struct SearchRules {
  Steps steps;         ///< (node): the bits of the steps to try, among `TerrainView::steps_from`.
  StepCost step_cost;  ///< (node, step)
  Penalty penalty;     ///< (node, step): added to that. It may be slow, since it is asked only where it could matter.
  Estimate estimate;   ///< (cell, its cost): the lowest is expanded first.
};
template <class... Parts>
SearchRules(Parts...) -> SearchRules<Parts...>;

inline constexpr auto kNoPenalty = [](Node /*from*/, int /*step*/) { return 0; };

/// Dijkstra's algorithm or A*, as the estimate has it. It can be stopped and resumed, and a node that is reached more
/// cheaply is opened again. `Costs` is a VisitTable or SparseCosts, and `Queue` a BucketQueue<Cell> or a NodeHeap.
template <class Costs, class Queue>
struct BestFirstSearch {
  /// The step by which the first node is reached.
  static constexpr int kStart = kStepCount;

  template <class Cost>
  void start(Node node, Cost cost, Cost estimate) {
    costs.reach(node, cost, kStart);
    open.add(node, cost, estimate);
  }

  /// Expands nodes until `stop(node)` holds for the next, and returns that. Nothing once all are expanded.
  template <class Rules, class Stop>
  std::optional<Node> run(const TerrainView& view, const Rules& rules, const Stop& stop) {
    while (open.find_lowest()) {
      const Node node = open.lowest(view);
      if (costs.closed(node)) {
        open.pop();
      } else if (stop(node)) {
        return node;
      } else {
        expand(view, rules, node);
      }
    }
    return std::nullopt;
  }

  /// For the node that `run` stopped at.
  template <class Rules>
  void expand(const TerrainView& view, const Rules& rules, Node node) {
    open.pop();
    costs.close(node);
    const auto so_far = costs.cost(node);
    for (unsigned steps = rules.steps(node); steps != 0; steps &= steps - 1) {
      const int step = std::countr_zero(steps);
      const Node next = {node.cell + kSteps[step], node.index + view.step_offsets()[step]};
      const auto known = costs.cost(next);
      auto cost = so_far + rules.step_cost(node, step);
      if (cost < known) cost += rules.penalty(node, step);
      if (cost >= known) continue;
      costs.reach(next, cost, step);
      open.add(next, cost, rules.estimate(next.cell, cost));
    }
  }

  Costs costs;
  Queue open;
};

/// Ties go to the lowest index; with `kDeepestFirst`, before that to the highest cost.
template <class Cost, bool kDeepestFirst = false>
class NodeHeap {
 public:
  void clear() { entries_.clear(); }
  void add(Node node, Cost cost, Cost estimate) {
    Entry& entry = entries_.emplace_back(Entry{estimate, node.index, {}});
    if constexpr (kDeepestFirst) entry.cost = cost;
    std::push_heap(entries_.begin(), entries_.end(), Later());
  }
  bool find_lowest() const { return !entries_.empty(); }
  Node lowest(const TerrainView& view) const { return {view.cell_at(entries_.front().index), entries_.front().index}; }
  Cost lowest_estimate() const { return entries_.front().estimate; }
  void pop() {
    std::pop_heap(entries_.begin(), entries_.end(), Later());
    entries_.pop_back();
  }

 private:
  struct Nothing {};
  struct Entry {
    Cost estimate;
    int index;
    [[no_unique_address]] std::conditional_t<kDeepestFirst, Cost, Nothing> cost;
  };
  struct Later {
    bool operator()(const Entry& a, const Entry& b) const {
      if constexpr (kDeepestFirst) {
        if (a.estimate == b.estimate && a.cost != b.cost) return a.cost < b.cost;
      }
      if constexpr (std::is_integral_v<Cost>) {  // Without a branch.
        return (std::int64_t{a.estimate} << 32 | a.index) > (std::int64_t{b.estimate} << 32 | b.index);
      }
      return a.estimate != b.estimate ? a.estimate > b.estimate : a.index > b.index;
    }
  };

  std::vector<Entry> entries_;
};

/// The costs of a search that takes memory only where it has been.
template <class Cost>
class SparseCosts {
 public:
  SparseCosts(const TerrainView& view, Cost unreached) : rows_(view.height() / kSide + 1), unreached_(unreached) {}

  Cost cost(Cell cell) const {
    const Block* block = block_of(cell);
    return block != nullptr ? block->costs[place_of(cell)] : unreached_;
  }
  Cost cost(Node node) const { return cost(node.cell); }
  /// These two are for a node that has been reached.
  bool closed(Node node) const { return block_of(node.cell)->closed[place_of(node.cell)]; }
  void close(Node node) { own_block(node.cell).closed[place_of(node.cell)] = true; }

  void reach(Node node, Cost cost, int /*step*/) {
    Block& block = own_block(node.cell);
    block.costs[place_of(node.cell)] = cost;
    block.closed[place_of(node.cell)] = false;
  }

 private:
  static constexpr unsigned kSide = 16;
  struct Block {
    std::array<Cost, std::size_t{kSide} * kSide> costs;
    std::bitset<std::size_t{kSide} * kSide> closed;
  };

  static unsigned place_of(Cell cell) { return cell.y % kSide * kSide + cell.x % kSide; }
  const Block* block_of(Cell cell) const {
    const auto& row = rows_[cell.y / kSide];
    return cell.x / kSide < row.size() ? row[cell.x / kSide].get() : nullptr;
  }
  /// Copies share a block until one of them writes to it.
  Block& own_block(Cell cell) {
    auto& row = rows_[cell.y / kSide];
    if (row.size() <= cell.x / kSide) row.resize(cell.x / kSide + 1);
    std::shared_ptr<Block>& block = row[cell.x / kSide];
    if (!block) (block = std::make_shared<Block>())->costs.fill(unreached_);
    if (is_shared(block)) block = std::make_shared<Block>(*block);
    return *block;
  }

  std::vector<std::vector<std::shared_ptr<Block>>> rows_;
  Cost unreached_;
};

}  // namespace muster
