#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "muster/motion/free/inertia.hpp"
#include "muster/motion/group_speed.hpp"
#include "muster/units/movement_model.hpp"
#include "muster/units/unit_type.hpp"

// What the models that step from node to node have in common.
namespace muster::grid {

/// In the order of their claim to a node.
enum class Aim : std::uint8_t { nothing, steering_target, slot };

inline Aim aim_of(const Units& units, int unit) {
  if (units.steered_by[unit]) return Aim::steering_target;
  return units.has_slot[unit] ? Aim::slot : Aim::nothing;
}

/// The point whose node a unit makes for. It lies ahead of a moving target, so that the next step is known when the
/// last one ends, but no farther than the slot, where the target will stop.
inline Vec2 aim_point(const Units& units, int unit) {
  constexpr double kAhead = 0.9;
  if (!units.steered_by[unit]) return units.slot[unit];
  const SteeringTarget& target = units.steering_target[unit];
  const double ahead = units.has_slot[unit] ? std::min(kAhead, distance(target.position, units.slot[unit])) : kAhead;
  return target.position + normalized(target.velocity) * ahead;
}

/// How fast a unit goes in this tick, given the most that its group allows. Beside a moving target it keeps that
/// target's pace, where full speed would have it stop and start at every node.
inline double pace(const MotionStep& step, int unit, double most) {
  constexpr double kCatchUp = 2;  // Cells a second for each cell of lag.
  constexpr double kLeastShare = 0.25;
  constexpr double kAtItsPlace = 0.75;  // Cells; no point is farther from its node.
  const Units& units = step.units;
  most /= terrain_drag(step, step.missions[units.mission[unit]], units.position[unit]);
  const SteeringTarget& target = units.steering_target[unit];
  if (!units.steered_by[unit] || target.velocity == Vec2{}) return most;
  const Vec2 gap = target.position - units.position[unit];
  const Vec2 forward = normalized(target.velocity);
  if (length_squared(gap) > square(2 * kAtItsPlace) || dot(units.velocity[unit], forward) <= 0) return most;
  // A step at an angle to the target's way has to be that much faster.
  const double onward = dot(normalized(units.velocity[unit]), forward);
  return std::clamp((length(target.velocity) + kCatchUp * dot(gap, forward)) / std::max(onward, 0.5),
                    kLeastShare * most, most);
}

/// Whether `unit` will not step aside for `mover`, however long that waits. Two enemies who are both going somewhere
/// do make way for each other.
inline bool stands_firm(const Units& units, int unit, int mover) {
  if (units.holds[unit] || units.speed[unit] == 0) return true;
  if (!units.enemies(unit, mover)) return false;
  if (units.steered_by[unit]) return units.steering_target[unit].velocity == Vec2{};
  return !units.has_slot[unit] || units.position[unit] == units.slot[unit];
}

/// Whether `mover` should count on `unit` to step aside, rather than go round it.
inline bool yields(const Units& units, int unit, int mover) {
  return !stands_firm(units, unit, mover) && !crawls_beside(units.speed[unit], units.speed[mover]);
}

/// Whether a unit that walks on towards `end` for this tick would run into a solid unit of another model. Such a one
/// knows nothing of the ground that was reserved for the step.
inline bool runs_into_outsider(const MotionStep& step, int unit, Vec2 end, double last_pace, int outsider) {
  const Units& units = step.units;
  const Vec2 position = units.position[unit];
  const double stride = std::max(last_pace, units.speed[unit]) * step.dt;
  const double gap = distance(position + limited(end - position, stride), units.position[outsider]);
  return gap < units.radius[unit] + units.radius[outsider] && gap < distance(position, units.position[outsider]) &&
         !step.missions[units.mission[outsider]].model->passes_through_units;
}

constexpr int kNoStep = -1;

/// The step between neighbours; `kNoStep` for any other two cells.
constexpr int step_between(Cell from, Cell to) {
  for (int step = 0; step < kStepCount; ++step) {
    if (from + kSteps[step] == to) return step;
  }
  return kNoStep;
}

/// The bits of `TerrainView::steps_from` that a mission may use.
inline unsigned allowed_steps(const Mission& mission) {
  return (1U << (mission.movement.diagonals ? kStepCount : kStraightStepCount)) - 1;
}

/// The goal of a unit at `node`: what it wants; near a steering target that is out of reach; or else where it is.
inline Cell goal_within_reach(const TerrainView& view, Cell node, Aim aim, Cell wanted) {
  if (aim == Aim::nothing || !view.open(node)) return node;
  if (view.region(wanted) == view.region(node)) return wanted;
  if (aim == Aim::slot) return node;
  return view.nearest_open(view.node_position(wanted), view.region(node)).value_or(node);
}

/// Whether a unit can still finish its step, from where it is to `node`.
inline bool has_footing(const TerrainView& view, Vec2 position, Cell node, double radius) {
  return view.open(node) && view.in_sight(position, view.node_position(node), radius);
}

/// Keeps who belongs to the model and who is an outsider, and moves the units to where the model has put them.
class GridModel : public MovementModel {
 public:
  void move(const MotionStep& step, std::span<const int> given) final;

 protected:
  /// A larger unit stands still, as an outsider, unless it is a ghost.
  explicit GridModel(double largest_radius = kNoLimit) : largest_radius_(largest_radius) {}

  /// In rising order.
  const std::vector<int>& members() const { return members_; }
  /// The solid units that it does not move.
  const std::vector<int>& outsiders() const { return outsiders_; }
  /// All units but the members, also the removed.
  const std::vector<int>& others() const { return others_; }
  double pace_of(const MotionStep& step, int unit) const { return pace(step, unit, speeds_.of(unit)); }

  /// For the end of `walk`: `position_of(unit)` is where the model has put a member.
  template <class PositionOf>
  void put_units(const MotionStep& step, const PositionOf& position_of) const {
    for (const int unit : members_) {
      const Vec2 position = position_of(unit);
      step.units.velocity[unit] = (position - std::exchange(step.units.position[unit], position)) / step.dt;
    }
  }

 private:
  /// Moves the members, of which there are some, for a tick. `revised` tells that the three lists may have changed.
  virtual void walk(const MotionStep& step, bool revised) = 0;
  void enrol(Units& units, std::span<const int> given);

  double largest_radius_;
  GroupSpeed speeds_;
  std::vector<int> members_;
  std::vector<int> outsiders_;
  std::vector<int> others_;
  std::int64_t revision_ = -1;
};

}  // namespace muster::grid
