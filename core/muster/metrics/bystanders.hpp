#pragma once

#include <cmath>
#include <vector>

#include "muster/simulation/state.hpp"

namespace muster {

/// How far units that had nowhere to go were moved: those without a slot, and those whose order is carried out. A unit
/// is watched from when it rests until it gets a new slot or follows a steering target, as in a fight.
class BystanderObserver {
 public:
  explicit BystanderObserver(double arrival_radius) : arrival_radius_(arrival_radius) {}

  /// Call before the first step and after each.
  void observe(const State& state);
  double farthest_push() const { return std::sqrt(farthest_squared_); }

 private:
  struct Bystander {
    int unit;
    bool has_slot;
    Vec2 slot;
    Vec2 spot;  ///< Where it rested.

    bool called_away(const Units& units) const;
  };
  void enrol(const State& state);

  double arrival_radius_;
  std::vector<Bystander> watched_;
  std::vector<Vec2> last_seen_;  ///< Of every unit, at the last enrolment.
  double farthest_squared_ = 0;
};

}  // namespace muster
