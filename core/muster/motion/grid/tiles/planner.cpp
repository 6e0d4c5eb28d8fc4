#include "muster/motion/grid/tiles/planner.hpp"

#include <algorithm>

#include "muster/base/stopwatch.hpp"
#include "muster/motion/grid/tiles/route.hpp"
#include "muster/navigation/flood.hpp"

namespace muster::tiles {
namespace {

/// A detour rejoins the route this many steps on, unless the route's end is within `kWholeDetour`.
constexpr int kDetourReach = 12;
constexpr std::size_t kWholeDetour = 64;

/// No search can better a single step, or a direct route over the lightest ground.
bool direct_is_best(const Walker& walker, Cell from, Cell to) {
  const double cost = direct_cost(walker, from, to);
  return cost <= walker.least_cost(from, to) || (walker.least_length(from, to) < 2 && cost < kNoWay);
}

/// Where a detour should rejoin the route. Drops the waypoints before that.
Cell rejoining_node(Walker& walker, const Mission& mission) {
  std::vector<Cell>& waypoints = walker.route.waypoints;
  if (walker.route.on_field) {
    Cell node = walker.node;
    for (int i = 0; i < kDetourReach; ++i) node = mission.field->next(node);
    return node;
  }
  if (waypoints.size() <= kWholeDetour) waypoints.resize(std::min<std::size_t>(waypoints.size(), 1));
  while (waypoints.size() > 1 && octile_distance(walker.node, waypoints.back()) < kDetourReach) waypoints.pop_back();
  return waypoints.empty() ? walker.goal : waypoints.back();
}

/// The member nearest the middle of its mission.
int commander_of(const Crowd& crowd, int mission) {
  const auto serves = [mission](const Walker& walker) {
    return walker.state != State::outsider && walker.mission == mission && walker.aim == Aim::slot;
  };
  Vec2 middle;
  int count = 0;
  for (const Walker& walker : crowd.walkers) {
    if (serves(walker)) middle += (walker.position - middle) / ++count;
  }
  const auto remoteness = [&](const Walker& walker) {
    const bool travels = serves(walker) && walker.view->open(walker.node) && walker.goal == walker.wanted;
    return travels ? length_squared(walker.position - middle) : kNoWay;
  };
  return static_cast<int>(std::ranges::min_element(crowd.walkers, {}, remoteness) - crowd.walkers.begin());
}

/// Adds waypoints to the unit's next place beside the commander's path, drawn in as far as walls demand. Adds none
/// once the unit should make for its own goal.
void follow_beside(const std::vector<Cell>& path, Walker& walker, double formation_radius) {
  CellRoute& route = walker.route;
  const auto is_direct = [&](Cell from, Cell to) { return direct_cost(walker, from, to) < kNoWay; };
  if (route.commander_index < 0) {
    const auto nearest =
        std::ranges::min_element(path, {}, [&](Cell node) { return octile_distance(node, walker.node); });
    route.commander_index = static_cast<int>(nearest - path.begin());
    route.commander_offset = {walker.node.x - nearest->x, walker.node.y - nearest->y};
  }
  const int last = static_cast<int>(path.size()) - 1;
  const int behind = route.commander_index;
  const bool near_end = behind + kLookAhead + formation_radius >= last;
  if (behind == last || (near_end && is_direct(walker.node, walker.goal))) return;
  route.commander_index = std::min(behind + kLookAhead, last);
  const Cell centre = path[route.commander_index];
  for (Cell offset = route.commander_offset; offset != Cell{}; offset = {offset.x * 3 / 4, offset.y * 3 / 4}) {
    const Cell place = centre + offset;
    if (place == walker.node || !is_direct(centre, place) || !is_direct(walker.node, place)) continue;
    route.waypoints.push_back(place);
    return;
  }
  for (int index = route.commander_index; index >= behind; --index) {
    route.waypoints.push_back(path[index]);
    if (is_direct(walker.node, path[index]) && walker.view->uniform()) return;
  }
}

}  // namespace

void Planner::begin_tick(const MotionStep& step, Crowd& crowd, std::span<const int> members) {
  int last_order = -1;
  for (const Mission& mission : step.missions) last_order = std::max(last_order, mission.order);
  searches_made_.assign(last_order + 2, 0);
  waiting_.clear();
  for (const int unit : members) {
    const Walker& walker = crowd.walkers[unit];
    if (walker.state == State::waiting_for_path) waiting_.emplace_back(octile_distance(walker.node, walker.goal), unit);
  }
  std::sort(waiting_.begin(), waiting_.end());
  for (const auto& [remoteness, unit] : waiting_) {
    if (find_way(step, crowd, unit)) crowd.walkers[unit].state = State::next_waypoint;
  }
}

bool Planner::may_search(const Mission& mission) const {
  const int cap = mission.navigation.searches_per_tick;
  return cap == 0 || searches_made_[mission.order + 1] < cap;
}

template <class Search>
bool Planner::counted(const MotionStep& step, Walker& walker, const Search& search) {
  const Mission& mission = step.missions[walker.mission];
  if (!may_search(mission)) return false;
  ++searches_made_[mission.order + 1];
  ++step.tally.searches;
  const ScopedTimer timer(step.tally.navigation_ms);
  step.tally.cells_expanded -= finder_.cells_expanded() + detours_.cells_expanded();
  const bool found = search();
  step.tally.cells_expanded += finder_.cells_expanded() + detours_.cells_expanded();
  return found;
}

bool Planner::search_path(const MotionStep& step, Crowd& crowd, int unit, Cell from, Cell to) {
  Walker& walker = crowd.walkers[unit];
  return counted(step, walker, [&] {
    if (walker.route.wary || !walker.diagonals) return detours_.find_path(crowd, unit, from, to, path_);
    const PathSearch search = step.missions[walker.mission].navigator->path_search;
    return finder_.find(*walker.view, from, to, path_, search).has_value();
  });
}

double Planner::walking_cost(const MotionStep& step, Crowd& crowd, int unit, Cell from, Cell to) {
  const Walker& walker = crowd.walkers[unit];
  if (direct_is_best(walker, from, to)) return direct_cost(walker, from, to);
  const std::vector<int> barred = walker.route.barred;
  const bool found = search_path(step, crowd, unit, from, to);
  crowd.walkers[unit].route.barred = barred;
  if (!found) return kNoWay;
  double cost = 0;
  for (std::size_t i = 1; i < path_.size(); ++i) {
    cost += walker.view->step_cost(walker.view->index(path_[i - 1]), step_between(path_[i - 1], path_[i]));
  }
  return cost;
}

const std::vector<Cell>* Planner::commander_path(const MotionStep& step, Crowd& crowd, int mission) {
  commander_paths_.resize(step.missions.size());
  CommanderPath& path = commander_paths_[mission];
  const Mission& now = step.missions[mission];
  if (path.view != now.view || path.order != now.order || path.serial != now.serial) {
    const int unit = commander_of(crowd, mission);
    const Walker& commander = crowd.walkers[unit];
    if (!search_path(step, crowd, unit, commander.node, commander.goal)) return nullptr;
    path = {commander.view, commander.order, commander.serial, path_};
  }
  return &path.nodes;
}

bool Planner::find_way(const MotionStep& step, Crowd& crowd, int unit) {
  Walker& walker = crowd.walkers[unit];
  CellRoute& route = walker.route;
  const TerrainView& view = *walker.view;
  const Mission& mission = step.missions[walker.mission];
  const bool by_astar = walker.aim == Aim::slot && !walker.uses_field;
  if (route.waypoints.empty() && by_astar && mission.navigation.commander && !route.wary && !route.exchanged) {
    const std::vector<Cell>* path = commander_path(step, crowd, walker.mission);
    if (path == nullptr && !may_search(mission)) return false;
    if (path != nullptr && view.region(path->front()) == view.region(walker.node)) {
      follow_beside(*path, walker, mission.formation_radius);
    }
    if (knows_way(walker)) return true;
  }
  if (route.waypoints.empty()) {
    route.waypoints.push_back(walker.goal);
    const bool own_search = (route.wary || (by_astar && !mission.navigation.commander)) && !route.searched;
    if (!own_search && direct_is_best(walker, walker.node, walker.goal)) return true;
  }
  if (!search_path(step, crowd, unit, walker.node, route.waypoints.back())) return false;
  step.tally.repaths += static_cast<int>(route.searched && route.commander_index < 0);
  route.searched = true;
  route.waypoints.pop_back();
  route.waypoints.insert(route.waypoints.end(), path_.rbegin(), path_.rend());
  tidy_route(walker, mission);
  return true;
}

bool Planner::go_round(const MotionStep& step, Crowd& crowd, int unit) {
  Walker& walker = crowd.walkers[unit];
  const bool found = counted(step, walker, [&] {
    ++step.tally.repaths;
    return detours_.go_round(crowd, unit, rejoining_node(walker, step.missions[walker.mission]));
  });
  // Only the goal is worth shoving anyone for.
  const auto taken = [&](Cell node) { return node != walker.goal && !crowd.is_vacant(unit, node); };
  std::vector<Cell>& detour = walker.route.detour;
  while (found && detour.size() > 1 && taken(detour.front())) detour.erase(detour.begin());
  return found;
}

bool Planner::avoid_obstacles(const MotionStep& step, Crowd& crowd, int unit) {
  Walker& walker = crowd.walkers[unit];
  if (!may_search(step.missions[walker.mission])) return false;
  walker.route = {};
  walker.route.wary = true;
  ++step.tally.repaths;
  return find_way(step, crowd, unit);
}

bool Planner::plan_corridor(const MotionStep& step, Crowd& crowd, int unit) {
  Walker& walker = crowd.walkers[unit];
  return counted(step, walker, [&] {
    ++step.tally.repaths;
    const Cell end = rejoining_node(walker, step.missions[walker.mission]);
    return end != walker.node && detours_.go_through(crowd, unit, end);
  });
}

bool Planner::replan_corridor(const MotionStep& step, Crowd& crowd, const ReservedCorridor& way) {
  return counted(step, crowd.walkers[way.owner], [&] { return detours_.go_through(crowd, way.owner, way.end); });
}

bool Planner::find_refuge(const MotionStep& step, Crowd& crowd, int unit, const ReservedCorridor& way) {
  return counted(step, crowd.walkers[unit], [&] { return detours_.find_refuge(crowd, unit, way); });
}

}  // namespace muster::tiles
