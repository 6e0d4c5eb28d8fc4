#include "muster/orders/command.hpp"

#include "muster/base/angles.hpp"

namespace muster {

Command::Command(std::shared_ptr<const ParsedOrder> given, int party, std::optional<Bearing> former, const Army& army,
                 const Groups& all_groups)
    : order(std::move(given)),
      group(party),
      groups(all_groups.following(group)),
      before(std::move(former)),
      play(order->given.play, all_groups) {
  const Order& wanted = order->given;
  Vec2 from = army.centre_of_mass(all_groups.units_following(group));
  if (repeats() && wanted.waypoints.empty()) stops.push_back({from});
  for (const Vec2 waypoint : wanted.waypoints) {
    stops.push_back({waypoint, degrees_of(waypoint - from)});
    from = waypoint;
  }
  // The way to a goal within or beside the formation says little about where the player wants it to look.
  const bool nudge = before && wanted.waypoints.empty() && distance(from, wanted.goal) <= short_move(before->extent);
  stops.push_back({wanted.goal, wanted.facing.value_or(nudge ? before->pose.facing : degrees_of(wanted.goal - from))});
  if (repeats()) leg = stops.size() - 1;

  // Units rest a hair off their slots. That must neither decide between equal assignments, nor add up in a kept layout.
  const bool stood = before && before->in_shape && before->pose.facing == stops.front().facing;
  const bool may_keep = order->tactics.shape.keeps_layout || groups.size() > 1;
  for (const int unit : movers_of(group, all_groups, army)) {
    if (stood && army.arrived(unit)) slots_left[unit] = army.units().slot[unit];
    if (may_keep) kept.places[unit] = (army.arrived(unit) ? army.units().slot : army.units().position)[unit];
  }
}

bool Command::assigning() const {
  return std::ranges::any_of(roster, [](const Squad& squad) { return squad.assigning.has_value(); });
}

int Command::roster_revision(const Groups& all_groups) const {
  int sum = 0;
  for (const int party : groups) sum += all_groups.revision(party);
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

bool Command::in_ranks(const Missions& missions) const {
  const Units& units = missions.army().units();
  std::vector<Pose> trips;
  for (const Squad& squad : roster) {
    for (const int unit : squad.units) {
      if (squad.moved_slots > 0 || !missions.can_reach_slot(unit)) return false;
      trips.push_back({units.slot[unit] - units.position[unit]});
    }
  }
  const Vec2 mean = mean_pose(trips).position;
  const double tolerance = formed_within(roster, missions.army().arrival_radius());
  return std::ranges::all_of(trips, [&](const Pose& trip) { return distance(trip.position, mean) <= tolerance; });
}

std::optional<Bearing> Command::bearing_for(const Tactics& next, const Missions& missions) const {
  if (roster.empty()) return before ? std::optional(Bearing{before->pose, before->extent, before->in_shape}) : before;
  const bool stands =
      !under_way() && !assigning() && last_leg() && roster.front().shortfall == 0 && stands_in_formation(missions);
  const bool same_slots = next.formation == order->tactics.formation && next.assignment == order->tactics.assignment;
  return Bearing{under_way() ? pose() : destination(), roster.front().extent, in_shape() || stands,
                 same_slots && !under_way() && !assigning() && in_ranks(missions) ? roster : Roster()};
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
  return !repeats() && !busy(all_groups) && all_within(missions.army().arrival_radius(), missions);
}

bool Command::carried_out_by(int unit, const Groups& all_groups, const Missions& missions) const {
  const Army& army = missions.army();
  const bool there = repeats() ? army.units().round[unit].completed > 0 : army.arrived(unit);
  return (there || !missions.can_reach_slot(unit)) && !busy(all_groups);
}

void Command::give_up(std::span<const int> units) {
  for (Squad& squad : roster) drop_members(squad, [&](int unit) { return std::ranges::binary_search(units, unit); });
  if (assigning() || std::ranges::all_of(roster, [](const Squad& squad) { return squad.units.empty(); }))
    laid_out_for = -1;
}

}  // namespace muster
