#pragma once

#include <chrono>

namespace muster {

/// Wall-clock time for reports. Nothing in a simulation may depend on it.
class Stopwatch {
 public:
  double elapsed_ms() const { return std::chrono::duration<double, std::milli>(WallClock::now() - start_).count(); }

 private:
  using WallClock = std::chrono::steady_clock;
  WallClock::time_point start_ = WallClock::now();
};

/// Adds its own lifetime to a total.
class ScopedTimer {
 public:
  explicit ScopedTimer(double& total_ms) : total_ms_(total_ms) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ScopedTimer& operator=(const ScopedTimer&) = delete;
  ~ScopedTimer() { total_ms_ += watch_.elapsed_ms(); }

 private:
  double& total_ms_;
  Stopwatch watch_;
};

}  // namespace muster
