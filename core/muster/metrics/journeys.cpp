#include "muster/metrics/journeys.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "muster/base/random.hpp"
#include "muster/metrics/bound.hpp"
#include "muster/metrics/detour.hpp"

namespace muster {
namespace {

/// A unit is stuck once it has gone nowhere for this many seconds, and for as long as it needs for this many cells.
constexpr double kStuckPatience = 5;
constexpr std::size_t kRoutedUnits = 64;
constexpr std::size_t kLatestRouted = 16;

/// A player who clicks again on about the same spot has not begun a new journey.
bool repeats_order(const Scenario& scenario, std::optional<int> earlier, int later) {
  if (!earlier || std::min(*earlier, later) < 0 || std::max(*earlier, later) >= std::ssize(scenario.orders))
    return false;
  const Order& first = scenario.orders[*earlier];
  const Order& second = scenario.orders[later];
  return !second.queued && distance(first.goal, second.goal) <= 1 && first.waypoints == second.waypoints &&
         first.facing == second.facing && first.tactics.formation.shape == second.tactics.formation.shape &&
         first.tactics.formation.spacing == second.tactics.formation.spacing;
}

/// The time that a queued order waits belongs to the orders before it.
int start_tick(const Scenario& scenario, int order, int taken_up_tick) {
  if (order < 0 || order >= std::ssize(scenario.orders)) return 0;
  return scenario.orders[order].queued ? taken_up_tick : scenario.orders[order].tick;
}

}  // namespace

void JourneyObserver::observe(const Scenario& scenario, const State& state, const TravelObserver& travel) {
  journeys_.resize(state.units.size(), {.order = {}, .start = {}, .first_seen_tick = state.tick});
  for (const Plan& plan : state.plans_after(std::exchange(plans_seen_, state.plans_made()))) {
    for (std::size_t row = 0; row < plan.units.size(); ++row) {
      Journey& journey = journeys_[plan.units[row]];
      const int asked = plan.tick - plan.delay_ticks;
      if (!journey.outset) journey.outset = {plan.starts[row], asked};
      const std::optional<int> earlier = std::exchange(journey.order, plan.scenario_order);
      if (earlier == plan.scenario_order ||
          (earlier && repeats_order(scenario, journey.first_order, plan.scenario_order)))
        continue;
      journey = {
          plan.scenario_order, plan.starts[row], travel.distance(plan.units[row]), journey.first_seen_tick, asked,
          plan.scenario_order, journey.outset};
    }
  }
}

std::map<int, double> JourneyObserver::route_lengths(const Scenario& scenario, const State& state,
                                                     std::vector<int> chosen) const {
  const Units& units = state.units;
  std::ranges::sort(chosen, {}, [&](int unit) {
    return std::tuple(state.missions[units.mission[unit]].serial, units.mission[unit], unit);
  });
  std::map<int, double> lengths;
  for (auto unit = chosen.begin(); unit != chosen.end();) {
    const int mission = units.mission[*unit];
    const auto& view = state.missions[mission].map_view();
    std::map<std::pair<double, double>, ShortestRoutes> routes;
    const auto leg = [&](Vec2 from, Vec2 to, Vec2 towards) {
      if (!view) return distance(from, to);
      return routes.try_emplace({towards.x, towards.y}, *view, towards).first->second.length(from, to).value_or(NAN);
    };
    for (; unit != chosen.end() && units.mission[*unit] == mission; ++unit) {
      const Journey& journey = journeys_[*unit];
      if (!journey.order) continue;
      const bool known = *journey.order >= 0 && *journey.order < std::ssize(scenario.orders);
      Vec2 from = journey.start;
      double length = 0;
      for (const Vec2 waypoint : known ? scenario.orders[*journey.order].waypoints : std::vector<Vec2>())
        length += leg(std::exchange(from, waypoint), waypoint, waypoint);
      length += leg(from, units.position[*unit], state.missions[mission].goal);
      if (!std::isnan(length)) lengths[*unit] = length;
    }
  }
  return lengths;
}

void JourneyObserver::measure_routes(const Scenario& scenario, const State& state,
                                     const std::map<int, double>& seconds_taken, const TravelObserver& travel,
                                     Arrivals& found) const {
  const auto least_by = [&](std::size_t count, const auto& key) {
    std::vector<int> chosen;
    chosen.reserve(seconds_taken.size());
    for (const auto& [unit, seconds] : seconds_taken) chosen.push_back(unit);
    count = std::min(count, chosen.size());
    std::ranges::nth_element(chosen, chosen.begin() + static_cast<std::ptrdiff_t>(count), {}, key);
    chosen.resize(count);
    return chosen;
  };
  const auto delay_over = [&](int unit, double length) {
    const double speed = state.units.speed[unit];
    return speed > 0 ? seconds_taken.at(unit) - std::max(0.0, length - scenario.arrival_radius) / speed : 0;
  };
  // Lots depend on the unit alone, so that compared runs are judged on the same units.
  const std::vector<int> sample = least_by(kRoutedUnits, [](int unit) { return mix_bits(unit); });
  std::vector<int> routed = sample;
  for (const int late : least_by(kLatestRouted, [&](int unit) {
         return std::pair(-delay_over(unit, distance(journeys_[unit].start, state.units.position[unit])), unit);
       })) {
    if (!contains(sample, late)) routed.push_back(late);
  }
  double travelled = 0;
  double shortest = 0;
  double count = 0;
  for (const auto& [unit, length] : route_lengths(scenario, state, std::move(routed))) {
    found.worst_delay = std::max(found.worst_delay.value_or(0), delay_over(unit, length));
    if (!contains(sample, unit)) continue;
    shortest += length;
    travelled += travel.distance(unit) - journeys_[unit].distance_before;
    ++count;
  }
  // Those that end where they began have no way to compare with.
  if (shortest > 2 * scenario.arrival_radius * count) found.detour_ratio = travelled / shortest;
}

Arrivals JourneyObserver::finish(const Scenario& scenario, const State& state, const TravelObserver& travel,
                                 const TrailObserver& trails, const Timeline& timeline) const {
  const Units& units = state.units;
  const bool at_rest_for_good = parse_stop(scenario) != StopRule::ticks && state.tick < scenario.ticks;
  Arrivals found;
  std::map<int, double> seconds_taken;
  std::vector<Outset> outsets;
  std::size_t sent = 0;
  double ticks_taken = 0;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit] || !units.has_slot[unit]) continue;
    const Journey& journey = journeys_[unit];
    const Round& round = units.round[unit];
    const int ordered = std::max(
        {start_tick(scenario, journey.first_order, journey.taken_up_tick), journey.first_seen_tick, round.since});
    const bool there = round.dwells || units.arrived(unit, scenario.arrival_radius);
    const double idle = timeline.between(std::max(ordered, trails.last_advance_tick(unit)), state.tick) * scenario.dt;
    const bool stuck = !there && (at_rest_for_good || idle * std::min(1.0, units.speed[unit]) >= kStuckPatience);
    found.stuck += stuck ? 1 : 0;
    if (round.under_way()) {
      found.arrived += round.completed > 0 && !stuck ? 1 : 0;
    } else if (there) {
      const double ticks = std::max(0.0, timeline.between(ordered, travel.arrival_tick(unit)));
      seconds_taken.emplace_hint(seconds_taken.end(), unit, ticks * scenario.dt);
      ticks_taken += ticks;
    }
    ++sent;
    if (journey.outset && !round.under_way())
      outsets.push_back(
          {static_cast<int>(unit), journey.outset->first, timeline.between(0, journey.outset->second) * scenario.dt});
  }
  found.arrived += std::ssize(seconds_taken);
  if (!seconds_taken.empty()) {
    found.mean_seconds = ticks_taken * scenario.dt / static_cast<double>(seconds_taken.size());
  }
  measure_routes(scenario, state, seconds_taken, travel, found);
  if (seconds_taken.size() < sent) found.worst_delay.reset();
  found.settle_bound = settle_bound(state, outsets, scenario.arrival_radius);
  return found;
}

}  // namespace muster
