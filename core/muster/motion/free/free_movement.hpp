#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "muster/spatial/neighbour_grid.hpp"
#include "muster/units/movement_model.hpp"

// What the models that move units freely, rather than from cell to cell, have in common.
namespace muster {

/// Cuts a tick into steps shorter than any member's radius, so that nobody passes through a wall or a unit.
class Substeps {
 public:
  /// Call when the revision changes.
  void plan(const MotionStep& step, std::span<const int> members);
  /// Call at the start of each tick.
  void begin_tick(const Units& units);
  int count() const { return count_; }

  /// Moves a unit along walls at `velocity` for `dt`, and stores the velocity that came of it.
  void advance(const MotionStep& step, int unit, Vec2 velocity, double dt) const;
  /// The same, for a unit that cannot reach a wall in this step.
  void advance_in_the_open(const MotionStep& step, int unit, Vec2 velocity, double dt) const {
    if (count_ > 1) return advance(step, unit, velocity, dt);
    step.units.position[unit] += velocity * dt;
    step.units.velocity[unit] = velocity;
  }

 private:
  int count_ = 1;
  std::vector<Vec2> tick_starts_;
};

/// The radius within which a unit counts as there. The nodes of a knot's plan lie close, whatever `arrival_radius` is.
inline double precision(const MotionStep& step, int unit) {
  return step.units.steered_by[unit] == kByKnot ? std::min(step.arrival_radius, 0.2) : step.arrival_radius;
}

/// The most that any of `members` may reach, boosts included.
double highest_speed(const MotionStep& step, std::span<const int> members);

/// A grid layout in which each of `crowd` sees all neighbours that it could react to or reach in a step of `dt`.
NeighbourGrid::Layout layout_for(const MotionStep& step, std::span<const int> crowd, double dt);

inline Body body_of(const Units& units, int unit) {
  return {.x = static_cast<float>(units.position[unit].x),
          .y = static_cast<float>(units.position[unit].y),
          .radius = static_cast<float>(units.radius[unit]),
          .velocity_x = static_cast<float>(units.velocity[unit].x),
          .velocity_y = static_cast<float>(units.velocity[unit].y)};
}

}  // namespace muster
