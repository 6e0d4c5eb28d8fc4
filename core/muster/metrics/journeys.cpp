#include "muster/metrics/journeys.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "muster/base/random.hpp"
#include "muster/metrics/detour.hpp"

namespace muster {
namespace {

/// A unit is stuck once it has gone nowhere for this many seconds, and for as long as it needs for this many cells.
constexpr double kStuckPatience = 5;
constexpr std::size_t kRoutedUnits = 64;

/// The time that a queued order waits belongs to the orders before it.
int start_tick(const Scenario& scenario, int order, int taken_up_tick) {
  if (order < 0 || order >= std::ssize(scenario.orders)) return 0;
  return scenario.orders[order].queued ? taken_up_tick : scenario.orders[order].tick;
}

}  // namespace

void JourneyObserver::observe(const State& state, const TravelObserver& travel) {
  journeys_.resize(state.units.size(), {.order = {}, .start = {}, .first_seen_tick = state.tick});
  for (const Plan& plan : state.plans_after(std::exchange(plans_seen_, state.plans_made()))) {
    for (std::size_t row = 0; row < plan.units.size(); ++row) {
      Journey& journey = journeys_[plan.units[row]];
      if (journey.order == plan.scenario_order) continue;
      journey = {plan.scenario_order, plan.starts[row], travel.distance(plan.units[row]), journey.first_seen_tick,
                 plan.tick - plan.delay_ticks};
    }
  }
}

std::optional<double> JourneyObserver::detour_ratio(const Scenario& scenario, const State& state,
                                                    std::vector<int> arrived, const TravelObserver& travel) const {
  const Units& units = state.units;
  // Lots depend on the unit alone, so that compared runs are judged on the same units.
  if (arrived.size() > kRoutedUnits) {
    std::ranges::nth_element(arrived, arrived.begin() + kRoutedUnits, {}, [](int unit) { return mix_bits(unit); });
    arrived.resize(kRoutedUnits);
  }
  std::ranges::sort(arrived, {}, [&](int unit) {
    return std::tuple(state.missions[units.mission[unit]].serial, units.mission[unit], unit);
  });
  // Ground that a formation keeps others out of is heavy in their views, but not on the map.
  const bool views_are_marked =
      std::ranges::any_of(scenario.orders, [](const Order& order) { return order.tactics.march.keep_out; });
  double travelled = 0;
  double shortest = 0;
  for (auto unit = arrived.begin(); unit != arrived.end();) {
    const int mission = units.mission[*unit];
    const UnitType& type = scenario.unit_types[units.type[*unit]];
    const auto view = views_are_marked ? std::make_shared<const TerrainView>(state.map, type.mobility, type.radius)
                                       : state.missions[mission].view;
    std::optional<ShortestRoutes> routes;
    if (view) routes.emplace(*view, state.missions[mission].goal);
    for (; unit != arrived.end() && units.mission[*unit] == mission; ++unit) {
      const Journey& journey = journeys_[*unit];
      if (!journey.order) continue;
      const Vec2 end = units.position[*unit];
      const std::optional<double> length = routes ? routes->length(journey.start, end) : distance(journey.start, end);
      if (!length) continue;
      shortest += *length;
      travelled += travel.distance(*unit) - journey.distance_before;
    }
  }
  if (shortest == 0) return {};
  return travelled / shortest;
}

Arrivals JourneyObserver::finish(const Scenario& scenario, const State& state, const TravelObserver& travel,
                                 const TrailObserver& trails, const Timeline& timeline) const {
  const Units& units = state.units;
  const bool at_rest_for_good = parse_stop(scenario) != StopRule::ticks && state.tick < scenario.ticks;
  Arrivals found;
  std::vector<int> arrived;
  double ticks_taken = 0;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit] || !units.has_slot[unit]) continue;
    const Journey& journey = journeys_[unit];
    const Round& round = units.round[unit];
    const int ordered = std::max({start_tick(scenario, journey.order.value_or(-1), journey.taken_up_tick),
                                  journey.first_seen_tick, round.since});
    const bool there = round.dwells || units.arrived(unit, scenario.arrival_radius);
    const double idle = timeline.between(std::max(ordered, trails.last_advance_tick(unit)), state.tick) * scenario.dt;
    const bool stuck = !there && (at_rest_for_good || idle * std::min(1.0, units.speed[unit]) >= kStuckPatience);
    found.stuck += stuck ? 1 : 0;
    if (round.under_way()) {
      found.arrived += round.completed > 0 && !stuck ? 1 : 0;
    } else if (there) {
      arrived.push_back(static_cast<int>(unit));
      ticks_taken += std::max(0.0, timeline.between(ordered, travel.arrival_tick(unit)));
    }
  }
  found.arrived += std::ssize(arrived);
  if (!arrived.empty()) {
    found.mean_seconds = ticks_taken * scenario.dt / static_cast<double>(arrived.size());
  }
  found.detour_ratio = detour_ratio(scenario, state, std::move(arrived), travel);
  return found;
}

}  // namespace muster
