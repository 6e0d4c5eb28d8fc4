#pragma once

#include <span>
#include <vector>

#include "muster/motion/free/path_following.hpp"
#include "muster/spatial/buckets.hpp"

namespace muster {

/// What a unit's speed is divided by at `point`: the weight there under `terrain_slows`, or else 1.
double terrain_drag(const MotionStep& step, const Mission& mission, Vec2 point);

/// Holds units that move freely to their `acceleration` and `turn_rate`.
///
/// Of the velocities that a unit can reach in one step, it takes only one from which it can brake to a halt without
/// meeting anything: the dynamic window of Fox, Burgard and Thrun (1997). Braking is thus always safe.
class Inertia {
 public:
  /// Call when the revision changes. `dt` is the length of a step.
  void regroup(const MotionStep& step, std::span<const int> members, double dt);
  /// Whether any member has a limit.
  bool matters() const { return matters_; }
  static bool binds(const Units& units, int unit) {
    return units.acceleration[unit] != kNoLimit || units.turn_rate[unit] != kNoLimit;
  }
  /// About how many seconds a unit needs to get out of the way; 0 without limits.
  static double reaction_time(const Units& units, int unit);

  /// Slows `preferred` so that the unit can stop on its target, turn to it without circling, and brake for mud.
  void anticipate(const MotionStep& step, int unit, PreferredVelocity& preferred) const;

  /// The velocity to take in place of `wanted`, minding walls only. Different units may be on different threads.
  Vec2 follow(const MotionStep& step, int unit, Vec2 wanted);
  /// The same for the first `wanted.size()` units of `crowd`, who also keep `core` times the summed radii from all of
  /// it. Two units without limits are left to see to that themselves, by velocities that stay safe when shortened.
  void follow_together(const MotionStep& step, std::span<const int> crowd, std::span<Vec2> wanted, double core);

 private:
  /// One step at `velocity`, and then braking in a straight line.
  struct Halt {
    Halt() = default;
    Halt(Vec2 start, Vec2 first_velocity, double acceleration, double step_time);
    Vec2 position_after(double count) const;
    Vec2 velocity_after(double count) const;

    Vec2 from;
    Vec2 velocity;
    double dt = 0;
    double loss = 0;  ///< Share of `velocity` in each step.
    double steps = 0;
  };

  static bool stay_apart(const Halt& a, const Halt& b, double least);
  Halt halt_of(const Units& units, int unit, Vec2 velocity) const;
  Vec2 turned_toward(const Units& units, int unit, Vec2 wanted) const;
  Vec2 reachable(const Units& units, int unit, Vec2 wanted) const;
  template <class Clear>
  Vec2 choose(const MotionStep& step, int unit, Vec2 wanted, const Clear& clear_of_units);

  bool matters_ = false;
  double dt_ = 0;
  std::vector<Vec2> headings_;       ///< Of length 1.
  std::vector<Vec2> sharpest_turn_;  ///< Cosine and sine of the most that a unit turns in a step.
  std::vector<Halt> halts_;          ///< By place in the crowd.
  std::vector<int> places_;
  std::vector<int> near_;
  Buckets squares_;
};

}  // namespace muster
