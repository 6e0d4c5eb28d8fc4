#include "muster/orders/command.hpp"

#include "muster/base/angles.hpp"

namespace muster {

Command::Command(std::shared_ptr<const ParsedOrder> given, std::optional<Bearing> former, const Army& army,
                 const Groups& all_groups)
    : order(std::move(given)),
      groups(all_groups.following(order->group)),
      before(former),
      play(order->given.play, all_groups) {
  const Order& wanted = order->given;
  Vec2 from = army.centre_of_mass(all_groups.units_following(order->group));
  for (const Vec2 waypoint : wanted.waypoints) {
    stops.push_back({waypoint, degrees_of(waypoint - from)});
    from = waypoint;
  }
  // The way to a goal within or beside the formation says little about where the player wants it to look.
  const bool nudge = before && wanted.waypoints.empty() && distance(from, wanted.goal) <= short_move(before->extent);
  stops.push_back({wanted.goal, wanted.facing.value_or(nudge ? before->pose.facing : degrees_of(wanted.goal - from))});

  // Units rest a hair off their slots. That must not decide between assignments that are otherwise equal.
  if (!before || !before->in_shape || before->pose.facing != stops.front().facing) return;
  for (const int unit : movers_of(order->group, all_groups, army)) {
    if (army.arrived(unit)) slots_left[unit] = army.units().slot[unit];
  }
}

bool Command::assigning() const {
  return std::ranges::any_of(roster, [](const Squad& squad) { return squad.assigning.has_value(); });
}

int Command::roster_revision(const Groups& all_groups) const {
  int sum = 0;
  for (const int group : groups) sum += all_groups.revision(group);
  return sum;
}

std::vector<double> Command::gaps(const Missions& missions) const {
  const Units& units = missions.army().units();
  std::vector<double> found;
  for (const Squad& squad : roster) {
    for (const int unit : squad.units) {
      if (missions.can_reach_slot(unit)) found.push_back(distance(units.position[unit], units.slot[unit]));
    }
  }
  return found;
}

bool Command::all_within(double gap, const Missions& missions) const {
  return std::ranges::all_of(gaps(missions), [&](double left) { return left <= gap; });
}

bool Command::stands_in_formation(const Missions& missions) const {
  return all_within(formed_within(roster, missions.army().arrival_radius()), missions);
}

std::optional<Bearing> Command::bearing_of(int group, const Missions& missions) const {
  if (group != order->group) return std::nullopt;
  if (roster.empty()) return before;
  const bool stands =
      !under_way() && !assigning() && last_leg() && roster.front().shortfall == 0 && stands_in_formation(missions);
  return Bearing{under_way() ? pose() : destination(), roster.front().extent, in_shape() || stands};
}

std::optional<int> Command::leader(const Missions& missions) const {
  const std::vector<Marcher> marchers = marchers_of(roster, order->given.play, missions);
  return marchers.empty() ? std::nullopt : std::optional(marchers[leader_among(marchers)].unit);
}

bool Command::busy(const Groups& all_groups) const {
  return laid_out_for != roster_revision(all_groups) || !last_leg() || assigning() || under_way() || fighting ||
         (playing && !roster.empty());
}

bool Command::carried_out(const Groups& all_groups, const Missions& missions) const {
  return !busy(all_groups) && all_within(missions.army().arrival_radius(), missions);
}

}  // namespace muster
