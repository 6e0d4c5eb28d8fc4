#include "muster/motion/free/path_following.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "muster/world/walls.hpp"

namespace muster {
namespace {

// Lines of sight are costly, so a unit looks about once in this many cells of travel.
constexpr double kLookEveryCells = 1.2;
constexpr int kLongestLookTicks = 8;
constexpr int kFarLookTicks = 4 * kLongestLookTicks;
// A unit leaves the field for a path of its own once it is about as near the formation as its slot is.
constexpr double kFieldEnds = 2;
constexpr double kWaypointReached = 0.1;  // Radii.
constexpr double kTurningLagRadii = 1;
// A route to a steering target is planned again once that has moved this far, or this share of the route's length.
constexpr double kTargetMovedCells = 2;
constexpr double kTargetMovedShare = 0.3;
constexpr double kSlowestApproach = 0.15;
constexpr double kElbowRoom = 2.5;
constexpr int kNodesAhead = 8;

double direct_distance(const Mission& mission) {
  return mission.movement.direct_distance.value_or(2 * mission.formation_radius + 8);
}

// A field bends a walk to its few headings, so by default it is left as soon as it has nothing to offer.
bool may_leave_field(const Mission& mission, Vec2 position, Vec2 slot, bool looks_far) {
  if (length_squared(slot - position) <= square(direct_distance(mission)))
    return can_go_straight(*mission.view, position, slot);
  const TerrainView& view = *mission.view;
  if (!looks_far || mission.movement.direct_distance || !straight_is_best(view, position, slot)) return false;
  // In a crowd, a line that grazes a wall is soon lost, and then costs a search. Either end may lie beside one.
  const double elbow_room = std::min(mission.formation_radius, kElbowRoom);
  const Vec2 end_piece = normalized(slot - position) * (2 * elbow_room);
  return view.in_sight(position + end_piece, slot - end_piece, view.radius() + elbow_room);
}

// A unit that only grazes a corner slides round it, unless that has already failed.
bool lost_sight(const TerrainView& view, Vec2 position, Vec2 target, bool impeded) {
  return !view.in_sight(position, target, (impeded ? 0.9 : 0.3) * view.radius());
}

}  // namespace

void PathFollowing::prepare(const MotionStep& step, std::span<const int> members) {
  speeds_.update(step);
  if (step.revision != revision_) adopt_changes(step, members);
  revision_ = step.revision;
  if (std::find(courses_.begin(), courses_.end(), Course::search) != courses_.end()) serve_searches(step, members);
}

void PathFollowing::adopt_changes(const MotionStep& step, std::span<const int> members) {
  const Units& units = step.units;
  courses_.resize(units.size());
  travellers_.resize(units.size());
  routes_.resize(units.size());
  planned_for_.resize(units.size());
  known_missions_.resize(step.missions.size());
  for (const int unit : members) {
    const Mission& mission = step.missions[units.mission[unit]];
    const KnownMission& known = known_missions_[units.mission[unit]];
    const PlannedFor planned = {units.slot[unit], units.mission[unit], mission.serial, units.has_slot[unit] != 0};
    const bool same_order = std::exchange(planned_for_[unit], planned) == planned;
    if (same_order && known.view == mission.view && known.field_serial == mission.field_serial) continue;
    const bool routed_before = same_order && travellers_[unit].routed_before;
    restart(step, unit);
    travellers_[unit].routed_before = routed_before;
  }
  for (std::size_t i = 0; i < step.missions.size(); ++i) {
    const Mission& mission = step.missions[i];
    known_missions_[i] = {mission.view, mission.field_serial,
                          mission.navigation.commander && !mission.navigator->uses_field()};
  }
}

void PathFollowing::restart(const MotionStep& step, int unit) {
  const Units& units = step.units;
  const Mission& mission = step.missions[units.mission[unit]];
  const Vec2 position = units.position[unit];
  const Vec2 target = target_of(units, unit);
  Traveller& traveller = travellers_[unit] = {};
  traveller.has_target = units.steered_by[unit] != 0;
  routes_[unit].clear();
  const bool by_field = !traveller.has_target && mission.field;
  if (by_field) {
    const auto slot_node = mission.view->entry_node(target);
    traveller.leaves_field_at = static_cast<float>(kFieldEnds + (slot_node ? mission.field->cost(*slot_node) : 0));
  }
  if (!traveller.has_target && !units.has_slot[unit]) {
    courses_[unit] = Course::hold;
  } else if (by_field ? may_leave_field(mission, position, target, true)
                      : (traveller.has_target || distance(position, target) <= kFieldEnds) &&
                            can_go_straight(*mission.view, position, target)) {
    courses_[unit] = Course::direct;
  } else {
    courses_[unit] = by_field && read_field(mission, position, traveller) ? Course::field : Course::search;
  }
}

bool PathFollowing::read_field(const Mission& mission, Vec2 position, Traveller& traveller) const {
  const TerrainView& view = *mission.view;
  Cell node = view.node_of(position);
  if (node == traveller.node) return true;
  if (!view.open(node)) node = view.entry_node(position).value_or(node);
  const double cost = mission.field->cost(node);
  if (!std::isfinite(cost) || cost <= traveller.leaves_field_at) return false;
  traveller.node = node;
  traveller.cost = static_cast<float>(cost);
  traveller.heading = mission.field->direction(node);
  traveller.near_wall = view.free_margin(node) < view.radius();
  traveller.next = mission.field->next(node);
  if (look_ahead_) look_down_field(mission, position, traveller);
  return true;
}

// Cell by cell, a field gathers a crowd onto one line at 45 degrees. Aiming further down it, the crowd stays broad.
void PathFollowing::look_down_field(const Mission& mission, Vec2 position, Traveller& traveller) {
  const TerrainView& view = *mission.view;
  std::array<Vec2, kNodesAhead + 1> ahead = {view.node_position(traveller.node)};
  ahead[1] = ahead[0] + traveller.heading;
  for (int i = 2; i <= kNodesAhead; ++i) ahead[i] = ahead[i - 1] + mission.field->direction(view.node_of(ahead[i - 1]));
  const bool open_ground = view.uniform() && view.free_margin(traveller.node) > kNodesAhead + view.radius();
  for (int i = kNodesAhead; i > 1; i /= 2) {
    const Vec2 aim = ahead[i];
    if (length_squared(aim - ahead[0]) < 2) continue;
    if (!open_ground && !can_go_straight(view, position, aim)) continue;
    traveller.heading = normalized(aim - position);
    traveller.near_wall = false;
    return;
  }
}

void PathFollowing::review(const MotionStep& step, int unit, bool impeded) {
  const Units& units = step.units;
  if (travellers_[unit].has_target != (units.steered_by[unit] != 0)) return restart(step, unit);
  const double stride = speeds_.of(unit) * step.dt;
  int look_ticks = kLongestLookTicks;
  while (look_ticks > 1 && look_ticks * stride > kLookEveryCells * 1.5) look_ticks /= 2;
  const bool look = ((step.tick + unit) & (look_ticks - 1)) == 0;

  const Course course = courses_[unit];
  if (course == Course::field) return review_field(step, unit, look);
  if (course == Course::route) return review_route(step, unit, look, impeded);
  if (!look) return;
  const TerrainView& view = *step.missions[units.mission[unit]].view;
  const Vec2 position = units.position[unit];
  if (course == Course::hold && travellers_[unit].has_target) restart(step, unit);
  // Sight of a fixed target is only lost by being pushed, and only matters beside a wall.
  if (course == Course::direct &&
      (impeded || travellers_[unit].has_target ||
       wall_may_be_within(view, position, view.radius() + kLookEveryCells)) &&
      lost_sight(view, position, target_of(units, unit), impeded)) {
    courses_[unit] = Course::search;
  }
}

void PathFollowing::review_field(const MotionStep& step, int unit, bool look) {
  const Mission& mission = step.missions[step.units.mission[unit]];
  const Vec2 position = step.units.position[unit];
  const Vec2 slot = step.units.slot[unit];
  const int reread = mission.movement.reread_ticks;
  const bool field_ended =
      (reread == 1 || step.tick % reread == 0) && !read_field(mission, position, travellers_[unit]);
  if (field_ended ? can_go_straight(*mission.view, position, slot)
                  : look && may_leave_field(mission, position, slot, (step.tick + unit) % kFarLookTicks == 0)) {
    courses_[unit] = Course::direct;
  } else if (field_ended) {
    courses_[unit] = Course::search;
  }
}

void PathFollowing::review_route(const MotionStep& step, int unit, bool look, bool impeded) {
  if (!look) return;
  const TerrainView& view = *step.missions[step.units.mission[unit]].view;
  const Vec2 position = step.units.position[unit];
  Route& route = routes_[unit];
  if (travellers_[unit].has_target) {
    const Vec2 target = step.units.steering_target[unit].position;
    const double moved = distance(target, travellers_[unit].routed_to);
    if (can_go_straight(view, position, target) ||
        moved > std::max(kTargetMovedCells, kTargetMovedShare * route.length_from(position))) {
      return restart(step, unit);
    }
  }
  bool seen = false;
  while (route.size() > 1 && can_skip(view, position, route.ahead(), route.ahead(1))) {
    route.advance();
    seen = true;
  }
  if (!seen && lost_sight(view, position, route.ahead(), impeded)) courses_[unit] = Course::search;
}

PreferredVelocity PathFollowing::preferred_velocity(const MotionStep& step, int unit, double dt, double gain,
                                                    bool impeded) {
  const Units& units = step.units;
  const Vec2 position = units.position[unit];
  const Traveller& traveller = travellers_[unit];
  const double speed = traveller.has_target ? units.speed[unit] : speeds_.of(unit);
  PreferredVelocity preferred{.velocity = {}, .course = courses_[unit]};
  if (preferred.course == Course::hold) return preferred;

  if (preferred.course == Course::field) {
    const TerrainView& view = *step.missions[units.mission[unit]].view;
    preferred.remaining = traveller.cost - dot(position - view.node_position(traveller.node), traveller.heading);
    // A heading holds for a cell's centre. Beside a wall, a unit must also line up with the gap.
    const bool line_up =
        traveller.near_wall && (impeded || step.missions[units.mission[unit]].movement.reread_ticks == 1);
    preferred.velocity =
        (line_up ? normalized(view.node_position(traveller.next) - position) : traveller.heading) * speed;
    return preferred;
  }

  Route& route = routes_[unit];
  if (preferred.course == Course::search) {
    preferred.remaining = route.empty() ? distance(position, target_of(units, unit)) : route.length_from(position);
    return preferred;
  }
  if (preferred.course == Course::route) {
    const Mission& mission = step.missions[units.mission[unit]];
    const TerrainView& view = *mission.view;
    // A route that hugs a corner has no sight round it. A unit that waited for that would swing wide.
    const bool may_graze = !impeded && hugs_walls(mission);
    // With look-ahead a unit steers from where it will be by the time that it has turned.
    const double lag = may_graze && look_ahead_ ? kTurningLagRadii * view.radius() : 0;
    const auto passed = [&] {
      const double gap = distance(position, route.ahead());
      // Another unit may keep it off the waypoint for good, so being on top of it must do.
      if (impeded && gap < view.radius() && !lost_sight(view, position, route.ahead(1), false)) return true;
      return gap < kWaypointReached * view.radius() ||
             (gap < std::max(2 * speed * dt, 2 * lag) && !lost_sight(view, position, route.ahead(1), !may_graze));
    };
    while (route.size() > 1 && passed()) route.advance();
    if (route.size() > 1) {
      preferred.remaining = route.length_from(position);
      Vec2 way = route.ahead() - position;
      if (lag > 0 && speed > 0) way -= limited(units.velocity[unit] * (lag / speed), 0.5 * length(way));
      preferred.velocity = limited(way / dt, speed);
      return preferred;
    }
  }

  const Vec2 gap = (preferred.course == Course::route ? route.end() : target_of(units, unit)) - position;
  const Vec2 carried =
      traveller.has_target && preferred.course == Course::direct ? units.steering_target[unit].velocity : Vec2{};
  preferred.remaining = length(gap);
  if (carried != Vec2{}) {
    preferred.velocity = limited(carried + gap * std::min(gain, 1 / dt), speed);
    return preferred;
  }
  const double approach = std::clamp(preferred.remaining * gain, kSlowestApproach * speed, speed);
  preferred.can_stop = true;
  preferred.speed = approach;
  preferred.landing = approach * dt >= preferred.remaining;
  preferred.velocity = gap * (preferred.landing ? 1 / dt : approach / preferred.remaining);
  return preferred;
}

}  // namespace muster
