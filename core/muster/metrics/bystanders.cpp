#include "muster/metrics/bystanders.hpp"

#include <algorithm>
#include <set>

namespace muster {

bool BystanderObserver::Bystander::called_away(const Units& units) const {
  return !units.alive[unit] || units.steered_by[unit] || (units.has_slot[unit] != 0) != has_slot ||
         units.slot[unit] != slot;
}

// Rest is told from positions alone, so that a log gives the same answer.
void BystanderObserver::enrol(const State& state) {
  const Units& units = state.units;
  std::erase_if(watched_, [&](const Bystander& bystander) { return bystander.called_away(units); });
  std::vector<bool> known(units.size());
  for (const Bystander& bystander : watched_) known[bystander.unit] = true;
  std::vector<int> resting;
  std::vector<bool> mission_is_busy(state.missions.size());
  state.for_units([&](int unit) {
    if (!units.alive[unit] || known[unit]) return;
    if (units.has_slot[unit] && !units.arrived(unit, arrival_radius_)) {
      mission_is_busy[units.mission[unit]] = true;
    } else if (!units.steered_by[unit] &&
               (unit >= std::ssize(last_seen_) || last_seen_[unit] == units.position[unit])) {
      resting.push_back(unit);
    }
  });
  std::set<int> busy_orders;
  for (std::size_t mission = 0; mission < state.missions.size(); ++mission) {
    if (mission_is_busy[mission]) busy_orders.insert(state.missions[mission].order);
  }
  for (const int unit : resting) {
    if (!units.has_slot[unit] || !busy_orders.contains(state.missions[units.mission[unit]].order))
      watched_.push_back({unit, units.has_slot[unit] != 0, units.slot[unit], units.position[unit]});
  }
  last_seen_.resize(units.size());
  state.for_units([&](int unit) { last_seen_[unit] = units.position[unit]; });
}

void BystanderObserver::observe(const State& state) {
  constexpr int kEnrolEveryTicks = 8;
  const Units& units = state.units;
  std::erase_if(watched_, [&](const Bystander& bystander) {
    const Vec2 position = units.position[bystander.unit];
    if (position == bystander.spot) return false;
    if (bystander.called_away(units)) return true;
    farthest_squared_ = std::max(farthest_squared_, length_squared(position - bystander.spot));
    return false;
  });
  if (state.tick % kEnrolEveryTicks == 0) enrol(state);
}

}  // namespace muster
