#include "muster/motion/following/path_following.hpp"

#include <algorithm>
#include <array>

#include "muster/motion/following/walls.hpp"

namespace muster {
namespace {

// Lines of sight are costly, so a unit looks about once in this many cells of travel.
constexpr double kLookEveryCells = 1.2;
constexpr int kLongestLookTicks = 8;
// A unit leaves the field for a path of its own once it is about as near the formation as its slot is.
constexpr double kFieldEnds = 2;
constexpr double kWaypointReached = 0.1;  // Radii.
// A route to a lead is planned again once the lead has moved this far, or this share of the route's length.
constexpr double kLeadMovedCells = 2;
constexpr double kLeadMovedShare = 0.3;
constexpr double kSlowestApproach = 0.15;
constexpr int kNodesAhead = 8;

double direct_distance(const Mission& mission) {
  return mission.movement.direct_distance.value_or(2 * mission.formation_radius + 8);
}

// A unit that only grazes a corner slides round it, unless that has already failed.
bool lost_sight(const TerrainView& view, Vec2 position, Vec2 target, bool impeded) {
  return !view.in_sight(position, target, (impeded ? 0.9 : 0.3) * view.radius());
}

}  // namespace

void Guidance::prepare(const MotionStep& step, std::span<const int> members) {
  speeds_.update(step);
  if (step.revision != revision_) adopt_changes(step, members);
  revision_ = step.revision;
  if (std::find(courses_.begin(), courses_.end(), Course::search) != courses_.end()) serve_searches(step, members);
}

void Guidance::adopt_changes(const MotionStep& step, std::span<const int> members) {
  const Units& units = step.units;
  courses_.resize(units.size());
  travellers_.resize(units.size());
  routes_.resize(units.size());
  briefs_.resize(units.size());
  known_terrain_.resize(step.missions.size());
  for (const int unit : members) {
    const Mission& mission = step.missions[units.mission[unit]];
    const auto& [view, field] = known_terrain_[units.mission[unit]];
    const Brief& brief = briefs_[unit];
    const bool same_order = brief.mission == units.mission[unit] && brief.slot == units.slot[unit] &&
                            brief.has_slot == (units.has_slot[unit] != 0);
    if (same_order && view == mission.view && field == mission.field) continue;
    briefs_[unit] = {units.slot[unit], units.mission[unit], units.has_slot[unit] != 0};
    const bool routed_before = same_order && travellers_[unit].routed_before;
    restart(step, unit);
    travellers_[unit].routed_before = routed_before;
  }
  for (std::size_t i = 0; i < step.missions.size(); ++i) {
    known_terrain_[i] = {step.missions[i].view, step.missions[i].field};
  }
}

void Guidance::restart(const MotionStep& step, int unit) {
  const Units& units = step.units;
  const Mission& mission = step.missions[units.mission[unit]];
  const Vec2 position = units.position[unit];
  const Vec2 target = target_of(units, unit);
  Traveller& traveller = travellers_[unit] = {};
  traveller.led = units.has_lead[unit] != 0;
  routes_[unit].clear();
  const bool by_field = !traveller.led && mission.field;
  if (by_field) {
    const auto slot_node = mission.view->entry_node(target);
    traveller.leaves_field_at = static_cast<float>(kFieldEnds + (slot_node ? mission.field->cost(*slot_node) : 0));
  }
  const double sight = traveller.led ? 1e9 : by_field ? direct_distance(mission) : kFieldEnds;
  if (!traveller.led && !units.has_slot[unit]) {
    courses_[unit] = Course::hold;
  } else if (distance(position, target) <= sight && can_go_straight(*mission.view, position, target)) {
    courses_[unit] = Course::direct;
  } else {
    courses_[unit] = by_field && read_field(mission, position, traveller) ? Course::field : Course::search;
  }
}

bool Guidance::read_field(const Mission& mission, Vec2 position, Traveller& traveller) const {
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
void Guidance::look_down_field(const Mission& mission, Vec2 position, Traveller& traveller) {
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

void Guidance::review(const MotionStep& step, int unit, bool impeded) {
  const Units& units = step.units;
  if (travellers_[unit].led != (units.has_lead[unit] != 0)) return restart(step, unit);
  if (const Traveller& traveller = travellers_[unit]; traveller.retreat_ends >= 0) {
    if (step.tick >= traveller.retreat_ends) return restart(step, unit);
    const Route& route = routes_[unit];
    if (route.empty() || route.length_from(units.position[unit]) < units.radius[unit]) {
      courses_[unit] = Course::hold;
      return;
    }
  }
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
  if (course == Course::hold && travellers_[unit].led && !retreating(unit)) restart(step, unit);
  // Sight of a fixed target is only lost by being pushed, and only matters beside a wall.
  if (course == Course::direct &&
      (impeded || travellers_[unit].led || wall_may_be_within(view, position, view.radius() + kLookEveryCells)) &&
      lost_sight(view, position, target_of(units, unit), impeded)) {
    courses_[unit] = Course::search;
  }
}

void Guidance::review_field(const MotionStep& step, int unit, bool look) {
  const Mission& mission = step.missions[step.units.mission[unit]];
  const Vec2 position = step.units.position[unit];
  const Vec2 slot = step.units.slot[unit];
  const int reread = mission.movement.reread_ticks;
  const bool field_ended =
      (reread == 1 || step.tick % reread == 0) && !read_field(mission, position, travellers_[unit]);
  const bool slot_is_near = look && length_squared(slot - position) <= square(direct_distance(mission));
  if ((field_ended || slot_is_near) && can_go_straight(*mission.view, position, slot)) {
    courses_[unit] = Course::direct;
  } else if (field_ended) {
    courses_[unit] = Course::search;
  }
}

void Guidance::review_route(const MotionStep& step, int unit, bool look, bool impeded) {
  if (!look) return;
  const TerrainView& view = *step.missions[step.units.mission[unit]].view;
  const Vec2 position = step.units.position[unit];
  Route& route = routes_[unit];
  if (travellers_[unit].led && !retreating(unit)) {
    const Vec2 lead = step.units.lead[unit].position;
    const double moved = distance(lead, travellers_[unit].routed_to);
    if (can_go_straight(view, position, lead) ||
        moved > std::max(kLeadMovedCells, kLeadMovedShare * route.length_from(position))) {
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

Wish Guidance::wish(const MotionStep& step, int unit, double dt, double gain, bool impeded) {
  const Units& units = step.units;
  const Vec2 position = units.position[unit];
  const Traveller& traveller = travellers_[unit];
  const double speed = traveller.led ? units.speed[unit] : speeds_.of(unit);
  Wish wish{.velocity = {}, .course = courses_[unit]};
  if (wish.course == Course::hold) return wish;

  if (wish.course == Course::field) {
    const TerrainView& view = *step.missions[units.mission[unit]].view;
    wish.remaining = traveller.cost - dot(position - view.node_position(traveller.node), traveller.heading);
    // A heading holds for a cell's centre. Beside a wall, a unit must also line up with the gap.
    const bool line_up =
        traveller.near_wall && (impeded || step.missions[units.mission[unit]].movement.reread_ticks == 1);
    wish.velocity = (line_up ? normalized(view.node_position(traveller.next) - position) : traveller.heading) * speed;
    return wish;
  }

  Route& route = routes_[unit];
  if (wish.course == Course::search) {
    wish.remaining = route.empty() ? distance(position, target_of(units, unit)) : route.length_from(position);
    return wish;
  }
  if (wish.course == Course::route) {
    const TerrainView& view = *step.missions[units.mission[unit]].view;
    const auto passed = [&] {
      const double gap = distance(position, route.ahead());
      return gap < kWaypointReached * view.radius() ||
             (gap < 2 * speed * dt && !lost_sight(view, position, route.ahead(1), true));
    };
    while (route.size() > 1 && passed()) route.advance();
    if (route.size() > 1) {
      wish.remaining = route.length_from(position);
      wish.velocity = limited((route.ahead() - position) / dt, speed);
      return wish;
    }
  }

  const Vec2 gap = (wish.course == Course::route ? route.end() : target_of(units, unit)) - position;
  const Vec2 carried = traveller.led && wish.course == Course::direct ? units.lead[unit].velocity : Vec2{};
  wish.remaining = length(gap);
  if (carried != Vec2{}) {
    wish.velocity = limited(carried + gap * std::min(gain, 1 / dt), speed);
    return wish;
  }
  const double approach = std::clamp(wish.remaining * gain, kSlowestApproach * speed, speed);
  wish.can_stop = true;
  wish.speed = approach;
  wish.landing = approach * dt >= wish.remaining;
  wish.velocity = gap * (wish.landing ? 1 / dt : approach / wish.remaining);
  return wish;
}

}  // namespace muster
