#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

#include "muster/navigation/flood.hpp"

namespace muster {

/// What one search knows of each node, by TerrainView::index. Stamps take the place of clearing.
class VisitTable {
 public:
  /// The step of a node that a search starts from.
  static constexpr int kStart = kStepCount;

  /// Forgets the last search.
  void begin(const TerrainView& view) {
    if (marks_.size() < static_cast<std::size_t>(view.padded_size())) {
      marks_.resize(view.padded_size());
      // Left unwritten, so that only the pages a search touches are ever mapped.
      costs_ = std::make_unique_for_overwrite<double[]>(marks_.size());
    }
    stamp_ = static_cast<std::uint16_t>(stamp_ + kStampUnit);
    if (stamp_ != 0) return;
    std::fill(marks_.begin(), marks_.end(), 0);
    stamp_ = kStampUnit;
  }

  double cost(int index) const { return marks_[index] >= stamp_ ? costs_[index] : kNoWay; }
  /// The step that led to a node which has been reached.
  int step(int index) const { return marks_[index] & kStepBits; }
  void reach(int index, double cost, int step) {
    costs_[index] = cost;
    marks_[index] = static_cast<std::uint16_t>(stamp_ | step);
  }
  /// Returns false if the node has been expanded since it was last reached.
  bool expand(int index) {
    const bool fresh = (marks_[index] & kExpandedBit) == 0;
    marks_[index] |= kExpandedBit;
    return fresh;
  }

 private:
  static constexpr std::uint16_t kStepBits = 15;
  static constexpr std::uint16_t kExpandedBit = 16;
  static constexpr std::uint16_t kStampUnit = 32;

  std::vector<std::uint16_t> marks_;
  std::unique_ptr<double[]> costs_;
  std::uint16_t stamp_ = 0;
};

}  // namespace muster
