#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <vector>

#include "muster/metrics/leashes.hpp"
#include "muster/simulation/state.hpp"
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

struct PathCrossings {
  std::int64_t pairs = 0;
  bool estimated = false;
};

/// Drops a point whenever a unit is a cell from its last one, and keeps the points of a sample of units.
class TrailObserver {
 public:
  static constexpr std::size_t kExactUpTo = 2000;

  explicit TrailObserver(std::uint64_t seed, std::size_t sample_size = kExactUpTo)
      : seed_(seed), sample_size_(sample_size) {}

  /// Call before the first step and after each.
  void observe(const State& state, const Executor& executor);

  /// When the unit last got a cell away from where it had been, other than by wandering over the same ground.
  int last_advance_tick(std::size_t unit) const { return advance_tick_[unit]; }
  /// Ends the trails at the units' present positions.
  PathCrossings finish(const State& state, const Executor& executor) const;

 private:
  struct Point {
    Vec2 position;
    int unit;
  };
  void drop_point(const State& state, int unit);
  void add_units(const State& state);

  std::uint64_t seed_;
  std::size_t sample_size_;
  Leashes leashes_;
  std::vector<int> advance_tick_;
  std::vector<WornGround> worn_;  ///< Since the unit was last given a slot.
  std::vector<int> set_out_;      ///< Under an order that repeats: when that was.
  std::size_t plans_seen_ = 0;
  std::vector<int> sample_;
  std::vector<std::uint8_t> sampled_;
  /// One for each chunk of units, in order of time: appending to a trail of each unit's own would miss the cache.
  std::vector<std::deque<Point>> logs_;
};

}  // namespace muster
