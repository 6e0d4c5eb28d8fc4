// The part of PathFollowing that searches for paths.
#include <algorithm>

#include "muster/base/stopwatch.hpp"
#include "muster/motion/free/path_following.hpp"

namespace muster {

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
  const Vec2 target = route.empty() ? target_of(step.units, unit) : route.ahead();
  auto to = view.entry_node(target);
  const bool stand_in = from && (!to || (traveller.has_target && view.region(*to) != view.region(*from)));
  if (stand_in) to = view.nearest_open(target, view.region(*from));

  ++step.tally.searches;
  step.tally.repaths += traveller.routed_before ? 1 : 0;
  traveller.routed_before = true;
  if (!from || !to || !finder_.find(view, *from, *to, path_, mission.navigator->path_search)) {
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
