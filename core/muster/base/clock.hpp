#pragma once

#include <algorithm>
#include <cmath>

namespace muster {

/// Simulated time.
struct Clock {
  int tick = 0;  ///< Steps taken.
  double dt = 0;

  /// At least 1.
  int ticks_in(double seconds) const { return std::max(1, static_cast<int>(std::lround(seconds / dt))); }
  /// True at tick 0, and then once in that many seconds.
  bool every(double seconds) const { return tick % ticks_in(seconds) == 0; }
  double seconds_since(int then) const { return (tick - then) * dt; }
};

}  // namespace muster
