#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "muster/metrics/metrics.hpp"

namespace muster {

/// Counts violations, and keeps the first few in whatever order they come.
struct ViolationLog {
  static constexpr std::size_t kNamed = 3;

  void add(Violation violation) {
    ++count;
    keep(violation);
  }
  void add(const ViolationLog& other) {
    count += other.count;
    for (const Violation violation : other.first) keep(violation);
  }
  void keep(Violation violation) {
    if (first.size() == kNamed && first.back() < violation) return;
    first.insert(std::upper_bound(first.begin(), first.end(), violation), violation);
    first.resize(std::min(first.size(), kNamed));
  }

  std::int64_t count = 0;
  std::vector<Violation> first;
};

/// Whether a unit that could have gone `reach` must have gone about straight. Between two far rows of a log, it may
/// well have gone round whatever lay in between.
inline bool went_straight(Vec2 step, double reach) {
  return reach <= 1.5 || length_squared(step) >= square(0.95 * reach);
}

/// Finds the steps that lead through a wall or exceed the top speed. OverlapObserver finds those through other units.
class Referee {
 public:
  explicit Referee(double speed_slack) : speed_slack_(speed_slack) {}

  /// Call before the first step and after each, with its length in seconds.
  void observe(const State& state, double seconds);
  const ViolationLog& violations() const { return violations_; }

 private:
  struct Watched {
    Vec2 position;
    double top_speed = -1;  ///< Negative while it is not there.
    double lead = 0;        ///< How far it is ahead of one at top speed.
    double room = 0;        ///< How far it can go before it could meet a wall.
  };

  void judge_step(const State& state, int unit, double seconds, bool walls_moved);

  double speed_slack_;
  std::vector<Watched> watched_;
  std::int64_t revision_ = -1;
  std::size_t terrain_changes_ = 0;
  ViolationLog violations_;
};

/// How many times their top speed its units may go.
double boost_under(const Mission& mission);

}  // namespace muster
