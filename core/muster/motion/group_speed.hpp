#pragma once

#include <vector>

#include "muster/units/movement_model.hpp"

namespace muster {

/// By mission.
std::vector<GroupSpeedMode> group_speed_modes(std::span<const Mission> missions);

/// How fast each unit goes under its order's `group_speed`.
class GroupSpeed {
 public:
  /// Call once a tick, before `of`.
  void update(const MotionStep& step);
  /// In cells a second. A boosted straggler may exceed its type's speed.
  double of(std::size_t unit) const { return speeds_[unit]; }

 private:
  struct Company {
    double slowest = 0;
    Vec2 mean_trip;  ///< From unit to slot.
    int members = 0;
  };
  void match_slowest(const MotionStep& step);
  void boost_stragglers(const MotionStep& step);

  std::vector<double> speeds_;
  std::vector<Company> companies_;  ///< By order.
  std::vector<int> boostable_;
  std::int64_t revision_ = -1;
};

}  // namespace muster
