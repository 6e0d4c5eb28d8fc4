#include "muster/motion/grid/tiles/route.hpp"

#include <algorithm>

#include "muster/navigation/flood.hpp"

namespace muster::tiles {
namespace {

constexpr double kCostSlack = 1e-6;
/// A field leads to the nearest slot in sight of the goal, so a unit turns to its own this far out, plus half the
/// formation's radius or, for a slot that lies beyond, plus that slot's own cost.
constexpr double kApproachDistance = 6;

int sign_of(int value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

/// Diagonally, or without diagonals across, for as long as that leads there; then straight on.
double cost_with_one_bend(const Walker& walker, Cell from, Cell to) {
  const TerrainView& view = *walker.view;
  double cost = 0;
  while (from != to) {
    const int across = std::abs(to.x - from.x);
    const int down = walker.diagonals || across == 0 ? std::abs(to.y - from.y) : 0;
    const int step = step_between({}, {sign_of(to.x - from.x), down == 0 ? 0 : sign_of(to.y - from.y)});
    for (int left = is_diagonal(step) ? std::min(across, down) : across + down; left > 0; --left) {
      if (!walker.may_route(view.index(from), step)) return kNoWay;
      cost += view.step_cost(view.index(from), step);
      from = from + kSteps[step];
    }
  }
  return cost;
}

bool can_skip_waypoint(const Walker& walker) {
  const TerrainView& view = *walker.view;
  const Cell next = walker.route.waypoints.back();
  const Cell after = walker.route.waypoints.end()[-2];
  if (next == walker.node) return true;
  if (octile_distance(walker.node, after) > kLookAhead) return false;
  const double shortcut = direct_cost(walker, walker.node, after);
  if (shortcut == kNoWay || view.uniform()) return shortcut < kNoWay;
  return shortcut <= direct_cost(walker, walker.node, next) + direct_cost(walker, next, after) + kCostSlack;
}

}  // namespace

double direct_cost(const Walker& walker, Cell from, Cell to) {
  const TerrainView& view = *walker.view;
  if (!view.open(from) || !view.open(to)) return kNoWay;
  const int span = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  const bool in_the_open = std::max(view.free_margin(from), view.free_margin(to)) >= span + view.footprint() / 2;
  if (in_the_open && view.uniform() && walker.route.barred.empty()) return walker.least_cost(from, to);
  const double one_way = cost_with_one_bend(walker, from, to);
  return one_way < kNoWay && view.uniform() ? one_way : std::min(one_way, cost_with_one_bend(walker, to, from));
}

void tidy_route(Walker& walker, const Mission& mission) {
  CellRoute& route = walker.route;
  if (route.on_field) {
    const double left = mission.field->cost(walker.node);
    const double of_slot = mission.field->cost(walker.goal);
    route.on_field = left > kApproachDistance + std::max(mission.formation_radius / 2, of_slot) && left < kNoWay;
  }
  if (!route.detour.empty()) return;
  while (route.waypoints.size() > 1 && can_skip_waypoint(walker)) route.waypoints.pop_back();
  if (!route.waypoints.empty() && route.waypoints.back() == walker.node) route.waypoints.pop_back();
}

bool knows_way(const Walker& walker) {
  const CellRoute& route = walker.route;
  return route.on_field || !route.detour.empty() ||
         (!route.waypoints.empty() && direct_cost(walker, walker.node, route.waypoints.back()) < kNoWay);
}

double cost_left(const Walker& walker, const Mission& mission, Cell node) {
  if (walker.route.on_field) return mission.field->cost(node);
  return direct_cost(walker, node, walker.route.waypoints.empty() ? walker.goal : walker.route.waypoints.back());
}

Onward onward_steps(const Walker& walker, const Mission& mission, Cell node) {
  const CellRoute& route = walker.route;
  if (!route.detour.empty() && node == walker.node) return {{step_between(node, route.detour.back())}, 1, 1};
  const TerrainView& view = *walker.view;
  const double here = cost_left(walker, mission, node);
  if (here == kNoWay) return {};
  const int advised = route.on_field ? step_between(node, mission.field->next(node)) : kNoStep;

  Onward onward;
  std::array<double, kStepCount> gain = {};
  std::array<double, kStepCount> merit = {};
  for (int step = 0; step < walker.directions(); ++step) {
    if (!walker.may_route(view.index(node), step)) continue;
    gain[step] = (here - cost_left(walker, mission, node + kSteps[step])) / view.step_cost(view.index(node), step);
    if (gain[step] <= 0) continue;
    // Among equals: straight on, then to the right, so that units who meet pass on the same side.
    const Vec2 forward = step_direction(walker.heading == kNoStep ? 0 : walker.heading);
    const double habit = dot(forward, step_direction(step)) + 0.1 * cross(forward, step_direction(step));
    merit[step] = step == advised ? kNoWay : gain[step] + kCostSlack * habit;
    int place = onward.count++;
    for (; place > 0 && merit[onward.steps[place - 1]] < merit[step]; --place) {
      onward.steps[place] = onward.steps[place - 1];
    }
    onward.steps[place] = step;
  }
  while (onward.equals < onward.count && gain[onward.steps[onward.equals]] >= gain[onward.steps[0]] - kCostSlack) {
    ++onward.equals;
  }
  return onward;
}

Cell node_ahead(const Walker& walker, const Mission& mission, int steps) {
  const std::vector<Cell>& detour = walker.route.detour;
  if (!detour.empty()) return detour[std::max(0, static_cast<int>(detour.size()) - steps)];
  Cell node = walker.node;
  for (; steps > 0; --steps) {
    const Onward onward = onward_steps(walker, mission, node);
    if (onward.count == 0) break;
    node = node + kSteps[onward.steps[0]];
  }
  return node;
}

}  // namespace muster::tiles
