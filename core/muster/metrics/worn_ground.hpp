#pragma once

#include <array>
#include <cstdint>

#include "muster/world/grid.hpp"

namespace muster {

/// Counts one unit's trail points in the squares of 2 by 2 cells that it has lately come to. Fills a cache line.
class WornGround {
 public:
  /// Notes a point, and returns whether its square already had more than a way there and back leaves.
  bool tread(Vec2 point) {
    const Cell place = cell_of(point / 2);
    const auto square_bits = static_cast<std::uint16_t>(((place.x & 127) << 6 | (place.y & 63)) << kCountBits);
    for (std::uint16_t& entry : squares_) {
      if (entry == 0 || (entry ^ square_bits) >> kCountBits != 0) continue;
      if (entry - square_bits == kPointsThereAndBack) return true;
      ++entry;
      return false;
    }
    squares_[oldest_] = square_bits | 1;
    oldest_ = static_cast<std::uint16_t>((oldest_ + 1U) % squares_.size());
    return false;
  }

 private:
  static constexpr int kCountBits = 3;
  static constexpr int kPointsThereAndBack = 4;

  std::array<std::uint16_t, 31> squares_ = {};  ///< The low bits of a square's column and row, then its count.
  std::uint16_t oldest_ = 0;
};

}  // namespace muster
