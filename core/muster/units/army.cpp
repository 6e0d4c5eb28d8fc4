#include "muster/units/army.hpp"

#include <algorithm>
#include <utility>

#include "muster/base/assert.hpp"

namespace muster {

Vec2 Army::centre_of_mass(std::span<const int> members) const {
  Vec2 sum;
  for (const int unit : members) sum += units().position[unit];
  return members.empty() ? sum : sum / static_cast<double>(members.size());
}

int Army::add(int group, int type, Vec2 position, int team) {
  Units& all = records_.units;
  const int unit = all.add(position, types_[type].radius, types_[type].speed);
  all.ghost[unit] = types_[type].ghost ? 1 : 0;
  all.acceleration[unit] = types_[type].acceleration.value_or(kNoLimit);
  all.turn_rate[unit] = types_[type].turn_rate.value_or(kNoLimit);
  all.team[unit] = team;
  all.type[unit] = type;
  all.aloft[unit] = types_[type].aloft() ? 1 : 0;
  all.group[unit] = all.party[unit] = group;
  all.mission[unit] = -1;
  records_.facing.push_back(0);
  records_.health.push_back(types_[type].combat.health);
  return unit;
}

void Army::remove(int unit) {
  Units& all = records_.units;
  MUSTER_ASSERT(all.alive[unit]);
  all.alive[unit] = all.has_slot[unit] = 0;
  all.steered_by[unit] = kByNobody;
  all.velocity[unit] = {};
  revise();
}

void Army::set_stance(int unit, Stance stance) {
  records_.units.stance[unit] = stance;
  if (std::exchange(records_.units.holds[unit], 0)) revise();
}

void Army::hold(int unit) {
  if (!std::exchange(records_.units.holds[unit], 1)) revise();
}

void Army::give_slot(int unit, Vec2 slot) {
  MUSTER_ASSERT(units().alive[unit]);
  records_.units.has_slot[unit] = 1;
  records_.units.slot[unit] = slot;
}

void Army::post(int unit, Vec2 post) {
  records_.units.has_slot[unit] = 0;
  records_.units.slot[unit] = post;
}

std::vector<std::pair<int, int>> Army::swap_slots(std::span<const Mission> missions, std::span<const int> members) {
  return muster::swap_slots(records_.units, missions, members);
}

void Army::steer(int unit, SteeringTarget target, Steerer by) {
  if (by < records_.units.steered_by[unit]) return;
  records_.units.steered_by[unit] = by;
  records_.units.steering_target[unit] = target;
}

void Army::clear_steering_targets() { std::ranges::fill(records_.units.steered_by, kByNobody); }

}  // namespace muster
