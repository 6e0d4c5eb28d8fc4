#pragma once

#include <algorithm>
#include <cstdint>

#include "muster/world/grid.hpp"

namespace muster {

/// The cells from `low` to `high`, both included; none at first.
struct CellBox {
  static constexpr int kFar = 1 << 29;
  Cell low = {kFar, kFar};
  Cell high = {-kFar, -kFar};

  bool empty() const { return low.x > high.x || low.y > high.y; }
  int width() const { return high.x - low.x + 1; }
  int height() const { return high.y - low.y + 1; }
  std::int64_t area() const { return empty() ? 0 : std::int64_t{width()} * height(); }
  bool contains(Cell cell) const { return cell.x >= low.x && cell.y >= low.y && cell.x <= high.x && cell.y <= high.y; }
  Cell nearest(Cell cell) const { return {std::clamp(cell.x, low.x, high.x), std::clamp(cell.y, low.y, high.y)}; }

  void add(Cell cell) {
    low = {std::min(low.x, cell.x), std::min(low.y, cell.y)};
    high = {std::max(high.x, cell.x), std::max(high.y, cell.y)};
  }
  CellBox grown(int cells) const { return {low + Cell{-cells, -cells}, high + Cell{cells, cells}}; }
  CellBox within(const CellBox& other) const {
    return {{std::max(low.x, other.low.x), std::max(low.y, other.low.y)},
            {std::min(high.x, other.high.x), std::min(high.y, other.high.y)}};
  }

  /// Row by row.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) visit(Cell{x, y});
    }
  }
};

}  // namespace muster
