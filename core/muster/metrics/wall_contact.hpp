#pragma once

#include <vector>

#include "muster/metrics/leashes.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// The deepest reach of a unit into what is a wall to it, as a share of its radius.
class WallObserver {
 public:
  /// Call after each step.
  void observe(const State& state, const Executor& executor);
  double deepest() const;

 private:
  Leashes leashes_;  ///< As long as the unit's room to the nearest wall.
  std::vector<double> deepest_;
  std::size_t terrain_changes_ = 0;
};

}  // namespace muster
