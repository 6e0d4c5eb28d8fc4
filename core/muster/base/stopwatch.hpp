#pragma once

#include <chrono>

namespace muster {

/// Wall-clock time for reports. Nothing in a simulation may depend on it.
class Stopwatch {
 public:
  double elapsed_ms() const { return std::chrono::duration<double, std::milli>(now() - start_).count(); }

  /// Sets every running stopwatch of this thread back, for work that no reported time may include.
  static void leave_out(double ms) {
    left_out_ += std::chrono::duration_cast<WallClock::duration>(std::chrono::duration<double, std::milli>(ms));
  }

 private:
  using WallClock = std::chrono::steady_clock;
  static WallClock::time_point now() { return WallClock::now() - left_out_; }

  static inline thread_local WallClock::duration left_out_{};
  WallClock::time_point start_ = now();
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
