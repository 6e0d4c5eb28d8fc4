#include "muster/marching/moving_slots.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <utility>

#include "muster/base/angles.hpp"
#include "muster/formation/fitting.hpp"

namespace muster {
namespace {

constexpr double kUnitTurnRate = 360;  ///< Degrees a second, for a unit to face as its slot does.
constexpr double kSidestepPace = 0.6;  ///< Share of the slowest speed.
constexpr double kCatchUpPace = 0.97;  ///< Share of its unit's speed, for a slot that has fallen behind.

/// The shortest shift to the right, or left if negative, that is `clear`; ties go to the side of `preferred`.
template <class Clear>
std::optional<double> least_shift(double reach, double preferred, const Clear& clear) {
  if (clear(0.0)) return 0;
  const double stride = std::max(0.5, reach / 24) * (preferred < 0 ? -1 : 1);
  for (int step = 1; std::abs(step * stride) <= reach; ++step) {
    for (const double shift : {step * stride, -step * stride}) {
      if (clear(shift)) return shift;
    }
  }
  return std::nullopt;
}

/// Where units that make their own way to a place on a route first have the route in sight.
class Junctions {
 public:
  Junctions(const AnchorRoute& route, double limit) : route_(route), limit_(limit) {}

  /// A stretch of the route beyond a wall may be near, and yet a long way round.
  std::optional<Vec2> from(Vec2 position) {
    if (sees_route(position)) return position;
    const TerrainView& view = route_.landmarks();
    std::optional<Cell> node = view.entry_node(position);
    const std::optional<Cell> end = view.entry_node(route_.position(limit_));
    if (!node || !end) return std::nullopt;
    if (!field_) field_ = build_field("dijkstra", view, {&*end, 1});
    for (; !sees_route(view.node_position(*node)); node = field_->next(*node)) {
      if (field_->next(*node) == *node) return std::nullopt;
    }
    return view.node_position(*node);
  }

 private:
  bool sees_route(Vec2 point) const { return route_.in_reach(route_.position(route_.nearest(point, limit_)), point); }

  const AnchorRoute& route_;
  double limit_;
  std::shared_ptr<const FlowField> field_;
};

}  // namespace

void MovingSlots::enrol(const MarchStep& now, const Roster& roster, const Anchor& anchor) {
  const Units& units = now.army.units();
  std::map<int, std::pair<Member, FileSlot>> known;
  for (std::size_t i = 0; i < members_.size(); ++i) known.emplace(members_[i].unit, std::pair(members_[i], files_[i]));
  const std::vector<Marcher> marchers = marchers_of(roster, order_->given.play, now.missions);
  leader_ = leader_among(marchers);
  members_.clear();
  files_.clear();
  sidesteps_.resize(roster.size());
  for (const Marcher& marcher : marchers) {
    members_.push_back({marcher, units.slot[marcher.unit]});
    files_.push_back({.offset = {}, .radius = units.radius[marcher.unit]});
  }
  gauge_speeds(now);
  put(anchor);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const auto before = known.find(members_[i].unit);
    if (before == known.end()) continue;
    members_[i].place = before->second.first.place;
    members_[i].rank = before->second.first.rank;
    members_[i].joins_at = before->second.first.joins_at;
    files_[i] = before->second.second;
  }
}

void MovingSlots::let_those_ahead_wait(const MarchStep& now, const Anchor& anchor, double slack) {
  const AnchorRoute& route = course_->route();
  const auto waypoint = std::ranges::lower_bound(route.waypoints(), anchor.along);
  const double limit = waypoint == route.waypoints().end() ? route.length() : *waypoint;
  const Stretch files = files_of(files_);
  Junctions junctions(route, limit);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    const std::optional<Vec2> meeting = junctions.from(now.army.units().position[member.unit]);
    if (!meeting) continue;
    const Vec2 position = *meeting;
    const double nearest = route.nearest(position, limit);
    const Vec2 beside = route.position(nearest);
    const Vec2 way = route.tangent(nearest);
    const double rank = road_ != nullptr ? files_[i].offset.x : dot(member.place - anchor.pose.position, member.way);
    const double joins_at = std::min(limit, nearest + dot(position - beside, way) - rank);
    if (joins_at <= anchor.along + slack) continue;
    member.joins_at = joins_at;
    files_[i].waits = true;
    put(i, {course_->at(joins_at), joins_at}, files);
  }
}

double MovingSlots::speed_of(const MarchStep& now, int unit) const {
  const Units& units = now.army.units();
  const Tile tile = now.terrain.map().at(cell_of(units.position[unit]));
  const bool slowed = order_->tactics.movement.terrain_slows && !units.aloft[unit] && tile.surface != Surface::wall;
  return units.speed[unit] / (slowed ? tile.weight : 1);
}

void MovingSlots::gauge_speeds(const MarchStep& now) {
  const Units& units = now.army.units();
  slowest_ = fastest_turn_ = weakest_brakes_ = kNoLimit;
  for (const Member& member : members_) {
    const double speed = speed_of(now, member.unit);
    const double arm = std::max(length(member.offset.position), units.radius[member.unit]);
    slowest_ = std::min(slowest_, speed);
    fastest_turn_ = std::min({fastest_turn_, speed / arm * 180 / std::numbers::pi, units.turn_rate[member.unit]});
    weakest_brakes_ = std::min(weakest_brakes_, units.acceleration[member.unit]);
  }
}

Vec2 MovingSlots::offset_of(const Member& member) const {
  return member.offset.position + Vec2{0, sidesteps_[member.squad]};
}

void MovingSlots::turn_files(const Anchor& anchor) {
  if (road_ == nullptr) return;
  twist_ = wrap_degrees(anchor.pose.facing - road_->heading(anchor.along));
  const Vec2 forward = direction_of(twist_);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const Vec2 offset = offset_of(members_[i]);
    files_[i].offset = forward * offset.x + right_of(forward) * offset.y;
  }
}

void MovingSlots::follow_file(std::size_t member) {
  const FileSlot& slot = files_[member];
  const double heading = road_->heading(slot.along);
  members_[member].place = slot.place;
  members_[member].rank = {road_->centre(slot.along), heading + twist_};
  members_[member].way = direction_of(heading);
}

void MovingSlots::put(std::size_t member, const Anchor& anchor, Stretch files) {
  if (road_ == nullptr) {
    members_[member].place = anchor.pose.to_map(offset_of(members_[member]));
    members_[member].rank = anchor.pose;
    members_[member].way = course_->route().tangent(anchor.along);
    return;
  }
  FileSlot& slot = files_[member];
  slot.along = anchor.along + slot.offset.x;
  slot.place = road_->place(slot.along, slot.offset.y, files, order_->tactics.march.narrowing);
  follow_file(member);
}

void MovingSlots::let_join(const Anchor& anchor) {
  for (std::size_t i = 0; i < members_.size(); ++i) {
    if (anchor.along >= members_[i].joins_at.value_or(0)) members_[i].joins_at.reset();
    files_[i].waits = members_[i].joins_at.has_value();
  }
}

void MovingSlots::put(const Anchor& anchor) {
  leader_shift_ = {};
  file_lag_ = 0;
  std::ranges::fill(sidesteps_, 0);
  let_join(anchor);
  turn_files(anchor);
  const Stretch files = files_of(files_);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    if (!members_[i].joins_at) put(i, anchor, files);
  }
  halt();
}

std::vector<Vec2> MovingSlots::places() const {
  std::vector<Vec2> found;
  found.reserve(members_.size());
  for (const Member& member : members_) found.push_back(member.place);
  return found;
}

void MovingSlots::move_to(const MarchStep& now, const Anchor& anchor, double pace) {
  const double dt = now.clock.dt;
  const std::vector<Vec2> before = places();
  let_join(anchor);
  if (road_ != nullptr) {
    turn_files(anchor);
    for (std::size_t i = 0; i < members_.size(); ++i)
      files_[i].longest_step = std::max(pace, kCatchUpPace * speed_of(now, members_[i].unit)) * dt;
    file_lag_ = advance_files({*road_, order_->tactics.march.narrowing, dt}, anchor.along, files_);
  }
  for (std::size_t i = 0; i < members_.size(); ++i) {
    if (members_[i].joins_at) continue;
    if (road_ == nullptr) put(i, anchor, {});
    if (road_ != nullptr) follow_file(i);
  }
  std::vector<Vec2> after = places();
  snap_to_cover(order_->given.play, after);
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    const Vec2 velocity = (after[i] - before[i]) / dt;
    // A slot that outruns its unit by far has jumped, and is no guide to a velocity.
    member.velocity = length(velocity) > 4 * now.army.units().speed[member.unit] ? Vec2{} : velocity;
    member.place = after[i];
  }
}

void MovingSlots::fit_to(const MarchStep& now, Vec2 centre) {
  leader_shift_ = {};
  halt();
  std::vector<Vec2> wanted = places();
  snap_to_cover(order_->given.play, wanted);
  // The largest units first, since they have the least choice of ground.
  std::map<std::pair<double, int>, std::vector<std::size_t>, std::greater<>> by_type;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    const int unit = members_[i].unit;
    if (!members_[i].joins_at) by_type[{now.army.units().radius[unit], now.army.units().type[unit]}].push_back(i);
  }
  std::vector<Disc> taken;
  for (const auto& [type, alike] : by_type) {
    const int first = members_[alike.front()].unit;
    const double radius = now.army.units().radius[first];
    std::vector<Vec2> theirs;
    for (const std::size_t i : alike) theirs.push_back(wanted[i]);
    const FittedSlots fitted = fit_slots(*now.terrain.view(now.army.clearance_of(first)),
                                         {theirs, centre, now.army.units().position[first], 2 * kFileHeadway * radius,
                                          taken, order_->tactics.model.on_nodes});
    for (std::size_t i = 0; i < alike.size(); ++i) {
      members_[alike[i]].place = fitted.slots[i].value_or(fitted.goal);
      taken.push_back({members_[alike[i]].place, radius, now.army.clearance_of(first).aloft()});
    }
  }
}

void MovingSlots::settle(const MarchStep& now, Pose frame) {
  road_ = nullptr;
  std::ranges::fill(sidesteps_, 0);
  for (Member& member : members_) {
    member.place = member.last_slot;
    member.joins_at.reset();
    member.offset.position = frame.offset_of(member.place);
  }
  face(now, frame);
}

void MovingSlots::face(const MarchStep& now, Pose frame) {
  for (const Member& member : members_) now.army.face(member.unit, wrap_degrees(frame.facing + member.offset.facing));
}

bool MovingSlots::drop_the_lost(const MarchStep& now) {
  const Units& units = now.army.units();
  std::erase_if(members_, [&](const Member& member) {
    return !units.alive[member.unit] || now.missions.of(member.unit).order != order_->number;
  });
  leader_ = 0;
  return std::ranges::all_of(members_,
                             [&](const Member& member) { return units.slot[member.unit] == member.last_slot; });
}

void MovingSlots::steer_squads(const MarchStep& now, const Roster& roster, Pose frame, const TerrainView& view) {
  const Vec2 forward = direction_of(frame.facing);
  const std::vector<Pose> anchors = anchors_at(roster, {});
  const double step = kSidestepPace * slowest_ * now.clock.dt;
  std::vector<Vec2> sums(roster.size());
  std::vector<int> counts(roster.size());
  for (const Member& member : members_) {
    const Vec2 in_squad = offset_of(member) - anchors[member.squad].position;
    sums[member.squad] += member.place - forward * in_squad.x - right_of(forward) * in_squad.y;
    ++counts[member.squad];
  }
  for (std::size_t index = 0; index < roster.size(); ++index) {
    if (counts[index] == 0) continue;
    const double extent = roster[index].extent;
    const auto clear = [&](double shift) {
      const Vec2 centre = sums[index] / counts[index] + right_of(forward) * shift;
      return view.in_sight(centre, centre + forward * (2 * extent), 0.75 * extent);
    };
    const double side = sidesteps_[index] == 0 ? anchors[index].position.y : sidesteps_[index];
    sidesteps_[index] += std::clamp(least_shift(2 * extent, side, clear).value_or(0) - sidesteps_[index], -step, step);
  }
}

void MovingSlots::gather_round_leader(const MarchStep& now) {
  const Member& first = leader();
  if (!first.joins_at)
    leader_shift_ = now.army.units().position[first.unit] - (first.place - first.velocity * now.clock.dt);
}

Vec2 MovingSlots::slot_of(const Member& member) const {
  return &member == &leader() ? member.place : member.place + leader_shift_;
}

void MovingSlots::halt() {
  for (Member& member : members_) member.velocity = {};
}

void MovingSlots::steer(const MarchStep& now, bool round_obstacles, double near_enough) {
  const double dt = now.clock.dt;
  const AnchorRoute& route = course_->route();
  for (Member& member : members_) {
    // One that is as far on as its slot at the goal makes for that.
    if (member.joins_at == route.length() && !route.ends_at_waypoint()) continue;
    const TerrainView& view = now.missions.view_of(member.unit);
    const Vec2 position = now.army.units().position[member.unit];
    const Vec2 right = right_of(member.way);
    // A steering target is where the unit should be as the step begins.
    Vec2 spot = slot_of(member) - member.velocity * dt;
    const auto clear = [&](double shift) {
      const Vec2 at = spot + right * shift;
      const Vec2 ahead = member.velocity == Vec2{} ? at : at + member.way * (3 * view.radius());
      return view.in_sight(at, ahead, view.radius()) && route.in_reach(member.rank.position, at);
    };
    // Lines of sight are costly, and a spot found clear stays so for some way ahead.
    const bool known_clear = member.clear_at && distance(*member.clear_at, spot) < 2 * view.radius();
    if ((round_obstacles || member.joins_at) && !known_clear) {
      const std::optional<double> shift = least_shift(route.half_width() + 2, dot(right, position - spot), clear);
      member.clear_at = shift == 0 ? std::optional(spot) : std::nullopt;
      spot += right * shift.value_or(0);
    }
    if (member.joins_at && distance(position, spot) < near_enough) spot = position;
    now.army.steer(member.unit, {spot, member.velocity}, kByMarch);

    const double facing = now.army.facing(member.unit);
    const double to_turn = wrap_degrees(member.rank.facing + member.offset.facing - facing);
    now.army.face(member.unit, wrap_degrees(facing + std::clamp(to_turn, -kUnitTurnRate * dt, kUnitTurnRate * dt)));
  }
}

template <class Value>
double MovingSlots::mean_over_joined(const Value& value) const {
  double sum = 0;
  int count = 0;
  for (const Member& member : members_) {
    if (member.joins_at) continue;
    sum += value(member);
    ++count;
  }
  return sum / std::max(count, 1);
}

double MovingSlots::lead_of(const MarchStep& now, const Member& member, double seconds) const {
  const Units& units = now.army.units();
  const Vec2 lead = units.position[member.unit] + units.velocity[member.unit] * seconds - member.place;
  return member.joins_at ? 0 : dot(lead, member.way);
}

double MovingSlots::mean_lead(const MarchStep& now, const Anchor& anchor, double seconds, bool corrected) const {
  return mean_over_joined([&](const Member& member) {
    return lead_of(now, member, seconds) + (corrected ? 0 : dot(member.place - anchor.pose.position, member.way));
  });
}

Vec2 MovingSlots::implied_position(const MarchStep& now, Pose frame, bool corrected) const {
  Vec2 pull;
  for (const Member& member : members_) {
    const Vec2 off = now.army.units().position[member.unit] - member.place;
    pull += off - limited(off, now.army.arrival_radius());
    if (!corrected) pull += member.place - frame.position;
  }
  return frame.position + pull / static_cast<double>(members_.size());
}

double MovingSlots::implied_facing(const MarchStep& now, Pose frame, bool corrected) const {
  std::vector<Pose> units;
  std::vector<Pose> slots;
  for (const Member& member : members_) {
    units.push_back({{}, now.army.facing(member.unit) - frame.facing});
    if (corrected) slots.push_back(member.offset);
  }
  return wrap_degrees(frame.facing + mean_pose(units).facing - mean_pose(slots).facing);
}

double MovingSlots::error(const MarchStep& now) const {
  return std::sqrt(mean_over_joined(
      [&](const Member& member) { return length_squared(now.army.units().position[member.unit] - slot_of(member)); }));
}

double MovingSlots::worst_error(const MarchStep& now) const {
  double worst = 0;
  for (const Member& member : members_) {
    if (!member.joins_at) worst = std::max(worst, distance(now.army.units().position[member.unit], slot_of(member)));
  }
  return worst;
}

double MovingSlots::mean_speed(const MarchStep& now) const {
  return mean_over_joined([&](const Member& member) { return length(now.army.units().velocity[member.unit]); });
}

}  // namespace muster
