// The part of PathFollowing that searches for paths.
#include <algorithm>

#include "muster/base/stopwatch.hpp"
#include "muster/motion/following/path_following.hpp"
#include "muster/motion/following/retreats.hpp"

namespace muster {
namespace {

constexpr double kLongestWaitRadii = 20;

}  // namespace

// Starts where the last capped tick stopped, so that nobody waits for ever.
void PathFollowing::serve_searches(const MotionStep& step, std::span<const int> members) {
  const ScopedTimer timer(step.tally.navigation_ms);
  const auto expanded = [&] { return finder_.cells_expanded() + straightener_.corners_expanded(); };
  const std::int64_t expanded_before = expanded();
  const std::size_t first = first_in_line_;
  int capped_searches = 0;
  for (std::size_t turn = 0; turn < members.size(); ++turn) {
    const std::size_t place = (first + turn) % members.size();
    const int unit = members[place];
    if (courses_[unit] != Course::search) continue;
    const NavigationConfig& navigation = step.missions[step.units.mission[unit]].navigation;
    if (navigation.searches_per_tick > 0) {
      if (capped_searches >= navigation.searches_per_tick) continue;
      ++capped_searches;
      first_in_line_ = place + 1;
    }
    const bool commands = known_missions_[step.units.mission[unit]].has_commander && !travellers_[unit].routed_before &&
                          !travellers_[unit].has_target;
    search(step, unit);
    if (commands && courses_[unit] == Course::route) follow_commander(step, unit, members);
  }
  step.tally.cells_expanded += expanded() - expanded_before;
}

// A unit that was pushed off its route only finds its way back to the next waypoint.
void PathFollowing::search(const MotionStep& step, int unit) {
  const Mission& mission = step.missions[step.units.mission[unit]];
  const TerrainView& view = *mission.view;
  Traveller& traveller = travellers_[unit];
  Route& route = routes_[unit];
  const Vec2 position = step.units.position[unit];
  const auto from = view.node_to_walk_from(position);
  if (from && retreating(unit) && route.empty()) route.prepend(plan_retreat(step, unit, *from));
  const Vec2 target = route.empty() ? target_of(step.units, unit) : route.ahead();
  auto to = view.entry_node(target);
  const bool stand_in = from && (!to || (traveller.has_target && view.region(*to) != view.region(*from)));
  if (stand_in) to = view.nearest_open(target, view.region(*from));

  ++step.tally.searches;
  step.tally.repaths += traveller.routed_before ? 1 : 0;
  traveller.routed_before = true;
  if (!from || !to || !finder_.find(view, *from, *to, path_, mission.navigation.path_search())) {
    route.clear();
    courses_[unit] = Course::hold;
    return;
  }
  const bool whole_trip = route.empty() && !traveller.has_target && hugs_walls(mission);
  if (route.empty()) route.prepend(stand_in ? view.node_position(*to) : target);
  traveller.routed_to = target_of(step.units, unit);
  if (whole_trip) {
    const std::span<const Vec2> corners = straightener_.straighten(view, position, path_, route.end(), mission.serial);
    for (std::size_t i = corners.size() - 2; i > 0; --i) route.prepend(corners[i]);
  } else {
    route.prepend(view, path_);
  }
  if (route.size() > 1 && can_skip(view, position, route.ahead(), route.ahead(1))) route.advance();
  courses_[unit] = Course::route;
}

void PathFollowing::retreat(int unit, int steps, int pusher) {
  travellers_[unit].retreat_from = pusher;
  travellers_[unit].retreat_steps = steps;
  travellers_[unit].retreat_ends = -1;
  routes_[unit].clear();
  courses_[unit] = Course::search;
}

std::optional<Vec2> PathFollowing::plan_lay_by(const MotionStep& step, int unit, Cell from) {
  const Units& units = step.units;
  Traveller& traveller = travellers_[unit];
  const int pusher = traveller.retreat_from;
  if (pusher < 0 || !units.alive[pusher] || !units.has_slot[pusher] || speeds_.of(pusher) <= 0) return std::nullopt;
  const Mission& mission = step.missions[units.mission[pusher]];
  const auto start = mission.view->node_to_walk_from(units.position[pusher]);
  const bool gives_way = retreating(pusher) && !routes_[pusher].empty();
  const auto end = mission.view->entry_node(gives_way ? routes_[pusher].end() : target_of(units, pusher));
  ++step.tally.searches;
  if (!start || !end || !finder_.find(*mission.view, *start, *end, path_, mission.navigation.path_search()))
    return std::nullopt;
  std::vector<Vec2> way = {units.position[pusher]};
  for (const Cell node : path_) way.push_back(mission.view->node_position(node));

  const TerrainView& view = *step.missions[units.mission[unit]].view;
  const auto lay_by = find_lay_by(view, from, way, units.radius[unit] + units.radius[pusher]);
  if (!lay_by) return std::nullopt;
  const double seconds = lay_by->cells_until_passed / std::min(speeds_.of(unit), speeds_.of(pusher));
  traveller.retreat_ends = step.tick + static_cast<int>(std::min(seconds / step.dt, 1e8)) + 1;
  return view.node_position(lay_by->node);
}

Vec2 PathFollowing::plan_retreat(const MotionStep& step, int unit, Cell from) {
  const TerrainView& view = *step.missions[step.units.mission[unit]].view;
  Traveller& traveller = travellers_[unit];
  if (const auto lay_by = plan_lay_by(step, unit, from)) return *lay_by;
  Random random(mix_bits(step.tick) + unit, "retreat");
  const double cells = 2 * traveller.retreat_steps + random.uniform(0, kLongestWaitRadii) * view.radius();
  traveller.retreat_ends = step.tick + static_cast<int>(std::min(cells / (speeds_.of(unit) * step.dt), 1e8)) + 1;
  // Mostly away from the pusher, but out of a dead end the only way is past it.
  const Vec2 shunned = traveller.retreat_from < 0 || random.below(5) < 2
                           ? Vec2{}
                           : normalized(step.units.position[traveller.retreat_from] - step.units.position[unit]);
  return view.node_position(pick_retreat(view, from, traveller.retreat_steps, shunned, random));
}

void PathFollowing::follow_commander(const MotionStep& step, int commander, std::span<const int> members) {
  const Units& units = step.units;
  const TerrainView& view = *step.missions[units.mission[commander]].view;
  const int region = view.region(view.entry_node(routes_[commander].end()).value_or(Cell{-1, -1}));
  Route shared = routes_[commander];
  shared.prepend(units.position[commander]);
  for (const int unit : members) {
    Traveller& traveller = travellers_[unit];
    const bool waiting = courses_[unit] == Course::search && !traveller.routed_before && !traveller.has_target;
    if (!waiting || units.mission[unit] != units.mission[commander]) continue;
    if (view.region(view.entry_node(units.position[unit]).value_or(Cell{-1, -1})) != region) continue;
    routes_[unit].prepend(units.slot[unit]);
    routes_[unit].prepend_shifted(view, shared, units.position[unit] - units.position[commander]);
    traveller.routed_before = true;
    courses_[unit] = Course::route;
  }
}

}  // namespace muster
