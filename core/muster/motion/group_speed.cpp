#include "muster/motion/group_speed.hpp"

#include <algorithm>

namespace muster {
namespace {

// The boost ramps up between these lags, in cells, so that nobody's speed flickers.
constexpr double kLagTolerated = 0.5;
constexpr double kLagForFullBoost = 2;

}  // namespace

std::vector<GroupSpeedMode> group_speed_modes(std::span<const Mission> missions) {
  std::vector<GroupSpeedMode> modes;
  modes.reserve(missions.size());
  for (const Mission& mission : missions) {
    modes.push_back(group_speed_mode(mission.movement));
  }
  return modes;
}

void GroupSpeed::update(const MotionStep& step) {
  if (step.revision != revision_) match_slowest(step);
  revision_ = step.revision;
  if (!boostable_.empty()) boost_stragglers(step);
}

void GroupSpeed::match_slowest(const MotionStep& step) {
  const Units& units = step.units;
  speeds_ = units.speed;
  companies_.clear();
  boostable_.clear();
  const std::vector<GroupSpeedMode> modes = group_speed_modes(step.missions);
  std::vector<int> matched;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit]) continue;
    const Mission& mission = step.missions[units.mission[unit]];
    const GroupSpeedMode mode = modes[units.mission[unit]];
    if (mission.order < 0 || mode == GroupSpeedMode::own) continue;
    companies_.resize(std::max<std::size_t>(companies_.size(), mission.order + 1));
    Company& company = companies_[mission.order];
    company.slowest = company.members++ == 0 ? units.speed[unit] : std::min(company.slowest, units.speed[unit]);
    matched.push_back(static_cast<int>(unit));
    if (mode == GroupSpeedMode::slowest_boost && units.has_slot[unit]) boostable_.push_back(matched.back());
  }
  for (const int unit : matched) speeds_[unit] = companies_[step.missions[units.mission[unit]].order].slowest;
}

// A straggler is behind the place it would have if the group travelled in its final shape.
void GroupSpeed::boost_stragglers(const MotionStep& step) {
  const Units& units = step.units;
  for (Company& company : companies_) company = {.slowest = company.slowest, .mean_trip = {}};
  for (const int unit : boostable_) {
    Company& company = companies_[step.missions[units.mission[unit]].order];
    company.mean_trip += (units.slot[unit] - units.position[unit] - company.mean_trip) / ++company.members;
  }
  for (const int unit : boostable_) {
    const Mission& mission = step.missions[units.mission[unit]];
    const Company& company = companies_[mission.order];
    const Vec2 to_place = units.slot[unit] - units.position[unit] - company.mean_trip;
    const double lag = dot(to_place, normalized(units.velocity[unit]));
    const double share = std::clamp((lag - kLagTolerated) / (kLagForFullBoost - kLagTolerated), 0.0, 1.0);
    speeds_[unit] = company.slowest * (1 + share * (mission.movement.straggler_boost - 1));
  }
}

}  // namespace muster
