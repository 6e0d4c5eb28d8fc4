#include "muster/motion/free/free_movement.hpp"

#include <algorithm>

#include "muster/motion/group_speed.hpp"
#include "muster/world/walls.hpp"

namespace muster {
namespace {

constexpr double kLongestStep = 0.75;  // In radii.

double highest_speed(const MotionStep& step, std::span<const GroupSpeedMode> modes, int unit) {
  const int mission = step.units.mission[unit];
  const bool boosts = modes[mission] == GroupSpeedMode::slowest_boost;
  return step.units.speed[unit] * (boosts ? step.missions[mission].movement.straggler_boost : 1);
}

}  // namespace

void Substeps::plan(const MotionStep& step, std::span<const int> members) {
  const std::vector<GroupSpeedMode> modes = group_speed_modes(step.missions);
  double most = 1;
  for (const int unit : members) {
    most = std::max(most, highest_speed(step, modes, unit) * step.dt / (kLongestStep * step.units.radius[unit]));
  }
  count_ = static_cast<int>(std::ceil(most));
}

void Substeps::begin_tick(const Units& units) {
  if (count_ > 1) tick_starts_ = units.position;
}

void Substeps::advance(const MotionStep& step, int unit, Vec2 velocity, double dt) const {
  Units& units = step.units;
  const TerrainView& view = *step.missions[units.mission[unit]].view;
  const Vec2 from = units.position[unit];
  const Vec2 unhindered = from + velocity * dt;
  Vec2 to = slide(view, from, velocity * dt, units.radius[unit]);
  // A game draws a tick as one straight move, so that line may not pass through a wall either.
  if (count_ > 1 && !view.in_sight(tick_starts_[unit], to, 0.1 * units.radius[unit])) to = from;
  units.position[unit] = to;
  units.velocity[unit] = to == unhindered ? velocity : (to - from) / dt;
}

double highest_speed(const MotionStep& step, std::span<const int> members) {
  const std::vector<GroupSpeedMode> modes = group_speed_modes(step.missions);
  double most = 0;
  for (const int unit : members) most = std::max(most, highest_speed(step, modes, unit));
  return most;
}

NeighbourGrid::Layout layout_for(const MotionStep& step, std::span<const int> crowd, double dt) {
  if (crowd.empty()) return {};
  const TerrainView& view = *step.missions[step.units.mission[crowd.front()]].view;
  NeighbourGrid::Layout layout{.map_size = {static_cast<double>(view.width()), static_cast<double>(view.height())},
                               .smallest_radius = step.units.radius[crowd.front()],
                               .largest_radius = 0};
  const std::vector<GroupSpeedMode> modes = group_speed_modes(step.missions);
  double gap = 0;
  for (const int unit : crowd) {
    layout.smallest_radius = std::min(layout.smallest_radius, step.units.radius[unit]);
    layout.largest_radius = std::max(layout.largest_radius, step.units.radius[unit]);
    gap = std::max(
        {gap, step.missions[step.units.mission[unit]].movement.look_ahead, 2 * highest_speed(step, modes, unit) * dt});
  }
  layout.range = 2 * layout.largest_radius + gap;
  return layout;
}

}  // namespace muster
