#pragma once

#include <cstdint>
#include <vector>

#include "muster/metrics/leashes.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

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

  /// When the unit last got a cell away from where it had been.
  int last_advance_tick(std::size_t unit) const { return advance_tick_[unit]; }
  /// Ends the trails at the units' present positions.
  PathCrossings finish(const State& state, const Executor& executor);

 private:
  void add_units(const State& state);

  std::uint64_t seed_;
  std::size_t sample_size_;
  Leashes leashes_;
  std::vector<int> advance_tick_;
  std::vector<int> sample_;
  std::vector<std::vector<Vec2>> trails_;  ///< By unit; empty outside the sample.
};

}  // namespace muster
