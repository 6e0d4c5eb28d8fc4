#include "muster/marching/moving_slots.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include "muster/base/angles.hpp"
#include "muster/formation/fitting.hpp"

namespace muster {
namespace {

constexpr double kUnitTurnRate = 360;  ///< Degrees a second, for a unit to face as its slot does.
constexpr double kSidestepPace = 0.6;  ///< Share of the slowest speed.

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

}  // namespace

void MovingSlots::enrol(const Roster& roster) {
  const Units& units = army_.units();
  const std::vector<Marcher> marchers = marchers_of(roster, order_.given.play, missions_);
  leader_ = leader_among(marchers);
  members_.clear();
  sidesteps_.resize(roster.size());
  slowest_ = fastest_turn_ = std::numeric_limits<double>::max();
  for (const Marcher& marcher : marchers) {
    const int unit = marcher.unit;
    members_.push_back({marcher, units.position[unit], {}, units.slot[unit]});
    slowest_ = std::min(slowest_, units.speed[unit]);
    const double arm = std::max(length(marcher.offset.position), units.radius[unit]);
    fastest_turn_ = std::min(fastest_turn_, units.speed[unit] / arm * 180 / std::numbers::pi);
  }
}

std::vector<Vec2> MovingSlots::places_at(Pose frame, double width) const {
  const Vec2 forward = direction_of(frame.facing);
  std::vector<Vec2> places;
  places.reserve(members_.size());
  for (const Member& member : members_) {
    const Vec2 offset = member.offset.position;
    places.push_back(frame.position + forward * offset.x +
                     right_of(forward) * (offset.y * width + sidesteps_[member.squad]));
  }
  return places;
}

void MovingSlots::move_to(Pose frame, double width) {
  std::vector<Vec2> places = places_at(frame, width);
  snap_to_cover(order_.given.play, places);
  const double dt = clock_.dt;
  for (std::size_t i = 0; i < members_.size(); ++i) {
    Member& member = members_[i];
    const Vec2 velocity = (places[i] - member.place) / dt;
    // A slot that outruns its unit by far has jumped, and is no guide to a velocity.
    member.velocity = length(velocity) > 4 * army_.units().speed[member.unit] ? Vec2{} : velocity;
    member.place = places[i];
  }
}

void MovingSlots::stand_at(Pose frame, double width, const TerrainView& view, double spacing) {
  leader_shift_ = {};
  std::ranges::fill(sidesteps_, 0);
  std::vector<Vec2> places = places_at(frame, width);
  snap_to_cover(order_.given.play, places);
  const FittedSlots fitted = fit_slots(
      view,
      {places, frame.position, army_.units().position[leader().unit], spacing * width, {}, order_.tactics.on_nodes});
  for (std::size_t i = 0; i < members_.size(); ++i) members_[i].place = fitted.slots[i].value_or(fitted.goal);
  halt();
}

void MovingSlots::settle(Pose frame) {
  std::ranges::fill(sidesteps_, 0);
  for (Member& member : members_) {
    member.place = army_.units().position[member.unit];
    member.velocity = {};
    member.offset.position = frame.offset_of(member.place);
    army_.face(member.unit, wrap_degrees(frame.facing + member.offset.facing));
  }
}

bool MovingSlots::drop_the_lost() {
  const Units& units = army_.units();
  std::erase_if(members_, [&](const Member& member) { return !units.alive[member.unit]; });
  leader_ = 0;
  return std::ranges::all_of(members_,
                             [&](const Member& member) { return units.slot[member.unit] == member.last_slot; });
}

void MovingSlots::steer_squads(const Roster& roster, Pose frame, double width, const TerrainView& view) {
  if (!roster.front().units.empty()) return;
  const Vec2 forward = direction_of(frame.facing);
  const std::vector<Pose> anchors = anchors_at(roster, {});
  const double step = kSidestepPace * slowest_ * clock_.dt;
  for (std::size_t index = 0; index < roster.size(); ++index) {
    if (roster[index].units.empty()) continue;
    const double extent = roster[index].extent;
    const Vec2 place = anchors[index].position;
    const auto clear = [&](double shift) {
      const Vec2 centre = frame.position + forward * place.x + right_of(forward) * (place.y * width + shift);
      return view.in_sight(centre, centre + forward * (2 * extent), 0.75 * extent);
    };
    const double wanted =
        least_shift(2 * extent, sidesteps_[index] == 0 ? place.y : sidesteps_[index], clear).value_or(0);
    sidesteps_[index] += std::clamp(wanted - sidesteps_[index], -step, step);
  }
}

void MovingSlots::gather_round_leader() {
  const Member& first = leader();
  leader_shift_ = army_.units().position[first.unit] - (first.place - first.velocity * clock_.dt);
}

Vec2 MovingSlots::slot_of(const Member& member) const {
  return &member == &leader() ? member.place : member.place + leader_shift_;
}

void MovingSlots::halt() {
  for (Member& member : members_) member.velocity = {};
}

void MovingSlots::steer(Pose frame, const AnchorRoute* route) {
  const double dt = clock_.dt;
  const Vec2 forward = direction_of(frame.facing);
  for (Member& member : members_) {
    const TerrainView& view = missions_.view_of(member.unit);
    // A steering target is where the unit should be as the step begins.
    Vec2 spot = slot_of(member) - member.velocity * dt;
    const auto clear = [&](double shift) {
      const Vec2 at = spot + right_of(forward) * shift;
      const Vec2 ahead = member.velocity == Vec2{} ? at : at + forward * (3 * view.radius());
      return view.in_sight(at, ahead, view.radius()) && route->in_reach(frame.position, at);
    };
    // Lines of sight are costly, and a spot found clear stays so for some way ahead.
    const bool known_clear = member.clear_at && distance(*member.clear_at, spot) < 2 * view.radius();
    if (route != nullptr && !known_clear) {
      const double side = cross(forward, army_.units().position[member.unit] - spot);
      const std::optional<double> shift = least_shift(route->half_width() + 2, side, clear);
      member.clear_at = shift == 0 ? std::optional(spot) : std::nullopt;
      spot += shift ? right_of(forward) * *shift : Vec2{};
    }
    army_.steer(member.unit, {spot, member.velocity});

    const double facing = army_.facing(member.unit);
    const double to_turn = wrap_degrees(frame.facing + member.offset.facing - facing);
    army_.face(member.unit, wrap_degrees(facing + std::clamp(to_turn, -kUnitTurnRate * dt, kUnitTurnRate * dt)));
  }
}

Vec2 MovingSlots::implied_position(Pose frame, double ahead, bool corrected) const {
  const Units& units = army_.units();
  Vec2 mass;
  Vec2 drift;
  for (const Member& member : members_) {
    mass += units.position[member.unit] + units.velocity[member.unit] * ahead;
    drift += member.place - frame.position;
  }
  const auto count = static_cast<double>(members_.size());
  return corrected ? mass / count - drift / count : mass / count;
}

double MovingSlots::implied_facing(Pose frame, bool corrected) const {
  std::vector<Pose> units;
  std::vector<Pose> slots;
  for (const Member& member : members_) {
    units.push_back({{}, army_.facing(member.unit) - frame.facing});
    if (corrected) slots.push_back(member.offset);
  }
  return wrap_degrees(frame.facing + mean_pose(units).facing - mean_pose(slots).facing);
}

double MovingSlots::error() const {
  double sum = 0;
  for (const Member& member : members_) sum += length_squared(army_.units().position[member.unit] - slot_of(member));
  return std::sqrt(sum / static_cast<double>(members_.size()));
}

double MovingSlots::worst_error() const {
  double worst = 0;
  for (const Member& member : members_)
    worst = std::max(worst, distance(army_.units().position[member.unit], slot_of(member)));
  return worst;
}

double MovingSlots::mean_speed() const {
  double sum = 0;
  for (const Member& member : members_) sum += length(army_.units().velocity[member.unit]);
  return sum / static_cast<double>(members_.size());
}

}  // namespace muster
