#include "muster/metrics/delays.hpp"

#include <algorithm>
#include <utility>

#include "muster/base/random.hpp"

namespace muster {
namespace {

/// Of the units that get their first order together. Each costs a search for every goal that it is sent to.
constexpr std::size_t kWatchedOfAPlan = 128;
/// About so many of all, however many plans they come in.
constexpr double kWatchedOfARun = 512;

std::vector<Vec2> marched_through(const Scenario& scenario, int number) {
  if (number >= std::ssize(scenario.orders)) return {};
  const Order& order = scenario.orders[number];
  return order.repeat || parse_mode(order.tactics.march) == MarchMode::free ? std::vector<Vec2>() : order.waypoints;
}

}  // namespace

void DelayObserver::enrol(const Plan& plan, const Scenario& scenario, const State& state) {
  enrolled_.resize(state.units.size());
  std::vector<std::pair<int, Vec2>> fresh;
  const auto add = [&](int unit, Vec2 start) {
    if (!enrolled_[unit]) fresh.emplace_back(unit, start);
    enrolled_[unit] = true;
  };
  for (std::size_t row = 0; row < plan.units.size(); ++row) add(plan.units[row], plan.starts[row]);
  for (const int unit : plan.left_out) add(unit, state.units.position[unit]);
  // Lots depend on the unit alone, so that compared runs are judged on the same units.
  const double share = std::min(1.0, kWatchedOfARun / static_cast<double>(state.units.size()));
  const auto lucky = static_cast<std::size_t>(std::ranges::count_if(
      fresh, [&](const auto& entry) { return static_cast<double>(mix_bits(entry.first)) <= share * 0x1p64; }));
  const std::size_t drawn = std::min(lucky, kWatchedOfAPlan);
  std::ranges::nth_element(fresh, fresh.begin() + static_cast<std::ptrdiff_t>(drawn), {},
                           [](const auto& entry) { return mix_bits(entry.first); });
  const double weight = drawn < lucky ? static_cast<double>(fresh.size()) / kWatchedOfAPlan : 1 / share;
  for (const auto& [unit, start] : std::span(fresh).first(drawn))
    watched_.insert(std::ranges::lower_bound(watched_, unit, {}, &Watched::unit),
                    {unit, weight, plan.delay_ticks * scenario.dt, start});
}

std::optional<double> DelayObserver::route_length(const std::shared_ptr<const TerrainView>& view, Vec2 from, Vec2 to) {
  if (!view || view->in_sight(from, to, 0)) return distance(from, to);
  if (view != routed_on_ || to != routed_to_) routes_.emplace(*view, to);
  routed_on_ = view;
  routed_to_ = to;
  return routes_ ? routes_->length(from, to) : std::nullopt;
}

void DelayObserver::credit(Watched& watched, double speed) {
  std::optional<Leg> leg = std::exchange(watched.leg, std::nullopt);
  if (!leg || watched.position == leg->start) return;
  if (!watched.arrived) leg->waypoints.clear();
  leg->waypoints.push_back(leg->goal);
  double gained = -route_length(leg->view, watched.position, leg->goal).value_or(INFINITY);
  for (const Vec2 stop : leg->waypoints)
    gained += route_length(leg->view, std::exchange(leg->start, stop), stop).value_or(INFINITY);
  if (std::isfinite(gained) && speed > 0) watched.seconds -= gained / speed;
}

void DelayObserver::observe(const Scenario& scenario, const State& state) {
  for (const Plan& plan : state.plans_after(std::exchange(plans_seen_, state.plans_made())))
    enrol(plan, scenario, state);
  state.for_ranges([&](std::size_t begin, std::size_t end) {
    auto watched = std::ranges::lower_bound(watched_, static_cast<int>(begin), {}, &Watched::unit);
    for (; watched != watched_.end() && watched->unit < static_cast<int>(end); ++watched) {
      if (state.units.alive[watched->unit]) follow(*watched, scenario, state);
    }
  });
}

void DelayObserver::follow(Watched& watched, const Scenario& scenario, const State& state) {
  const int unit = watched.unit;
  const Units& units = state.units;
  const Mission& mission = state.missions[units.mission[unit]];
  if (mission.order >= 0 && (!watched.leg || watched.leg->goal != mission.goal)) {
    credit(watched, units.speed[unit]);
    watched.leg = {mission.map_view(), mission.goal, watched.position, marched_through(scenario, mission.order)};
  }
  watched.position = units.position[unit];
  watched.arrived = units.round[unit].dwells || units.arrived(unit, scenario.arrival_radius);
  if (!watched.arrived || units.queued[unit]) watched.seconds += scenario.dt;
}

std::optional<double> DelayObserver::finish(const Scenario& scenario, const State& state) {
  double seconds = 0;
  double count = 0;
  for (Watched watched : watched_) {
    const int unit = watched.unit;
    credit(watched, state.units.speed[unit]);
    // A run that ends early would have gone on like this.
    if (state.units.alive[unit] && !watched.arrived)
      watched.seconds += std::max(0, scenario.ticks - state.tick) * scenario.dt;
    seconds += watched.weight * std::max(0.0, watched.seconds);
    count += watched.weight;
  }
  if (count == 0) return scenario.orders.empty() ? std::nullopt : std::optional(0.0);
  return seconds / count;
}

}  // namespace muster
