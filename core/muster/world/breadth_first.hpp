#pragma once

#include <span>
#include <vector>

#include "muster/base/assert.hpp"
#include "muster/world/steps.hpp"

namespace muster {

/// A breadth-first flood that goes only as far as it is driven. The caller marks the cells it has seen, so that a
/// short flood need not pay for a table of the whole map.
class BreadthFirst {
 public:
  BreadthFirst(Cell start, std::span<const Cell> steps) : steps_(steps), cells_{start} {}

  bool exhausted() const { return expanded_ == cells_.size(); }
  /// Steps from the start to the cell that is expanded next.
  int depth() const { return depth_; }
  /// In the order reached.
  const std::vector<Cell>& cells() const { return cells_; }
  /// The cells at `depth()`; once exhausted, the farthest.
  std::span<const Cell> ring() const { return std::span(cells_).subspan(ring_begin_, ring_end_ - ring_begin_); }

  /// Adds those neighbours of the next cell for which `enter(cell)` holds, as it may only once for each.
  template <class Enter>
  void expand(const Enter& enter) {
    MUSTER_ASSERT(!exhausted());
    const Cell from = cells_[expanded_++];
    for (const Cell step : steps_) {
      if (enter(from + step)) cells_.push_back(from + step);
    }
    if (expanded_ < ring_end_ || exhausted()) return;
    ring_begin_ = ring_end_;
    ring_end_ = cells_.size();
    ++depth_;
  }

 private:
  std::span<const Cell> steps_;
  std::vector<Cell> cells_;
  std::size_t expanded_ = 0;
  std::size_t ring_begin_ = 0;
  std::size_t ring_end_ = 1;
  int depth_ = 0;
};

}  // namespace muster
