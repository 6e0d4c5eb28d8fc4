#include "muster/metrics/responses.hpp"

#include <utility>

#include "muster/base/random.hpp"
#include "muster/navigation/route.hpp"

namespace muster {
namespace {

/// A unit has answered once it is this many cells from where it stood, within 60 degrees of its way.
constexpr double kFirstProgress = 0.25;
constexpr double kCosineOfWay = 0.5;
constexpr std::size_t kTimedUnits = 1000;
/// A group leaves by few ways, and a search for each of its units would cost more than the run.
constexpr std::size_t kRoutesAPlan = 4;

bool heads_for(Vec2 start, Vec2 position, Vec2 point) {
  return dot(position - start, normalized(point - start)) >= kCosineOfWay * distance(start, position);
}

/// The farthest corner of `route` that a unit can go straight to.
std::optional<Vec2> corner_in_sight(const TerrainView& view, const std::vector<Vec2>& route, Vec2 from) {
  for (std::size_t corner = route.size(); corner-- > 1;) {
    if (can_go_straight(view, from, route[corner])) return route[corner];
  }
  return std::nullopt;
}

}  // namespace

void ResponseObserver::take_up(const Scenario& scenario, const Plan& plan) {
  const bool listed = plan.scenario_order >= 0 && plan.scenario_order < std::ssize(scenario.orders);
  const Order* order = listed ? &scenario.orders[plan.scenario_order] : nullptr;
  // A march's slots are those at the goal from the start.
  const bool via_waypoint = listed && parse_mode(order->tactics.march) != MarchMode::free && !order->waypoints.empty();
  const std::size_t one_in = assignees_.size() / (kTimedUnits + 1) + 1;
  const auto routes = std::make_shared<Routes>();
  for (std::size_t row = 0; row < plan.units.size(); ++row) {
    const int unit = plan.units[row];
    Assignee& assignee = assignees_[unit];
    assignee.shortfall = plan.shortfall;
    if (std::exchange(assignee.order, plan.scenario_order) == plan.scenario_order) continue;
    if (listed && order->repeat) continue;  // The plan does not say which stop it sets out for.
    const Vec2 aim = via_waypoint ? order->waypoints.front() : plan.slots[row];
    if (assignee.wait < 0) {
      if (mix_bits(unit) % one_in != 0 || distance(plan.starts[row], aim) <= kFirstProgress + scenario.arrival_radius)
        continue;
      assignee.wait = static_cast<int>(waits_.size());
      waits_.push_back({unit, plan.tick - plan.delay_ticks, plan.starts[row]});
    }
    Wait& wait = waits_[assignee.wait];
    wait = {unit, wait.since_tick, wait.start, aim, std::nullopt, routes};
  }
}

Vec2 ResponseObserver::first_corner(const TerrainView& view, const Wait& wait, Vec2 position) {
  if (can_go_straight(view, wait.start, wait.aim)) return wait.aim;
  Vec2 found = wait.aim;
  for (const std::vector<Vec2>& route : *wait.routes) {
    found = corner_in_sight(view, route, wait.start).value_or(found);
    if (heads_for(wait.start, position, found)) return found;
  }
  const std::optional<Cell> from = view.entry_node(wait.start);
  const std::optional<Cell> to = view.entry_node(wait.aim);
  std::vector<Cell> nodes;
  if (wait.routes->size() == kRoutesAPlan || !from || !to || view.region(*from) != view.region(*to) ||
      !finder_.find(view, *from, *to, nodes, PathSearch::jump_points))
    return found;
  std::vector<Vec2>& route = wait.routes->emplace_back(1, wait.start);
  for (const Cell node : nodes) route.push_back(view.node_position(node));
  pull_taut(view, {view.radius(), 1, Pull::galloping}, route);
  return route[1];
}

bool ResponseObserver::answered(const State& state, Wait& wait) {
  const Vec2 position = state.units.position[wait.unit];
  if (distance(position, wait.start) < kFirstProgress) return false;
  if (heads_for(wait.start, position, wait.aim)) return true;
  const TerrainView* view = state.missions[state.units.mission[wait.unit]].view.get();
  if (!wait.corner) wait.corner = view == nullptr ? wait.aim : first_corner(*view, wait, position);
  return heads_for(wait.start, position, *wait.corner);
}

void ResponseObserver::observe(const Scenario& scenario, const State& state, const Timeline& timeline) {
  assignees_.resize(state.units.size());
  for (const Plan& plan : state.plans_after(std::exchange(plans_seen_, state.plans_made()))) take_up(scenario, plan);
  std::vector<Wait> open;
  for (Wait& wait : waits_) {
    assignees_[wait.unit].wait = -1;
    if (!state.units.alive[wait.unit]) continue;
    if (state.units.arrived(wait.unit, scenario.arrival_radius) || answered(state, wait)) {
      steps_waited_ += timeline.between(wait.since_tick, state.tick);
      ++answers_;
    } else {
      assignees_[wait.unit].wait = static_cast<int>(open.size());
      open.push_back(std::move(wait));
    }
  }
  waits_ = std::move(open);
}

Responses ResponseObserver::finish(const Scenario& scenario, const State& state, const Timeline& timeline) const {
  Responses found;
  double steps = steps_waited_;
  for (const Wait& wait : waits_) steps += timeline.between(wait.since_tick, state.tick);
  if (answers_ > 0) found.mean_seconds = steps * scenario.dt / static_cast<double>(answers_ + std::ssize(waits_));

  const Units& units = state.units;
  double left = 0;
  int bound = 0;
  for (std::size_t unit = 0; unit < assignees_.size(); ++unit) {
    if (!units.alive[unit] || !units.has_slot[unit]) continue;
    ++bound;
    left += assignees_[unit].shortfall;
    if (!units.arrived(unit, scenario.arrival_radius)) left += distance(units.position[unit], units.slot[unit]);
  }
  if (bound > 0) found.mean_distance_left = left / bound;
  return found;
}

}  // namespace muster
