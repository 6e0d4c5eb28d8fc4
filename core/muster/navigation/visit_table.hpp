#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <vector>

#include "muster/navigation/flood.hpp"
#include "muster/world/best_first.hpp"

namespace muster {

/// What one search knows of each node, by TerrainView::index. Stamps take the place of clearing.
class VisitTable {
 public:
  /// The step of a node that a search starts from.
  static constexpr int kStart = kStepCount;

  /// Forgets the last search.
  void begin(const TerrainView& view) {
    if (size_ < static_cast<std::size_t>(view.padded_size())) {
      size_ = view.padded_size();
      // Neither is written here, so that only the pages a search touches are ever mapped.
      marks_.reset(static_cast<std::uint16_t*>(std::calloc(size_, sizeof(std::uint16_t))));
      if (!marks_) throw std::bad_alloc();
      costs_ = std::make_unique_for_overwrite<double[]>(size_);
    }
    stamp_ = static_cast<std::uint16_t>(stamp_ + kStampUnit);
    if (stamp_ != 0) return;
    std::fill_n(marks_.get(), size_, 0);
    stamp_ = kStampUnit;
  }

  double cost(int index) const { return marks_[index] >= stamp_ ? costs_[index] : kNoWay; }
  /// The step that led to a node which has been reached.
  int step(int index) const { return marks_[index] & kStepBits; }
  double cost(Node node) const { return cost(node.index); }

  void reach(Node node, double cost, int step) {
    costs_[node.index] = cost;
    marks_[node.index] = static_cast<std::uint16_t>(stamp_ | step);
  }
  /// Whether the node has been expanded since it was last reached.
  bool closed(Node node) const { return (marks_[node.index] & kExpandedBit) != 0; }
  void close(Node node) { marks_[node.index] |= kExpandedBit; }

 private:
  static constexpr std::uint16_t kStepBits = 15;
  static constexpr std::uint16_t kExpandedBit = 16;
  static constexpr std::uint16_t kStampUnit = 32;

  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  std::size_t size_ = 0;
  std::unique_ptr<std::uint16_t[], Free> marks_;
  std::unique_ptr<double[]> costs_;
  std::uint16_t stamp_ = 0;
};

}  // namespace muster
