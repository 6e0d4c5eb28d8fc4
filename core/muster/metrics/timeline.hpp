#pragma once

#include <algorithm>
#include <utility>
#include <vector>

namespace muster {

/// When each tick was observed, in steps of `dt`. A simulation's ticks are one step apart; a log's need not be.
class Timeline {
 public:
  Timeline() = default;
  /// `moments` rise, and there is at least one.
  Timeline(std::vector<double> moments, double usual_step) : moments_(std::move(moments)), usual_step_(usual_step) {}

  double between(int from_tick, int to_tick) const { return moment(to_tick) - moment(from_tick); }
  double usual_step() const { return usual_step_; }

 private:
  double moment(int tick) const {
    return moments_.empty() ? tick : moments_[std::clamp(tick, 0, static_cast<int>(moments_.size()) - 1)];
  }

  std::vector<double> moments_;
  double usual_step_ = 1;
};

}  // namespace muster
