#include "muster/marching/marching.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "muster/base/angles.hpp"

namespace muster {
namespace {

/// Shares of what the slowest member can do. What is left over lets units catch up.
constexpr double kPace = 0.9;
constexpr double kGatheringPace = 0.5;
constexpr double kWheelingPace = 0.75;  ///< Of `kPace`; the rest keeps the formation going forward.
constexpr double kLeastPace = 0.2;      ///< However far units lag, so that one that is stuck cannot stall the march.
/// The anchor slows down between these lags of a file, in cells.
constexpr Stretch kFileLag = {0.5, 3};
constexpr double kAligned = 0.01;  ///< Degrees.

}  // namespace

Marching::Marching(const MarchStep& now, const MarchRequest& request, Counters& counters)
    : order_(request.order),
      spacing_(tightest_spacing(request.roster)),
      formed_within_(formed_within(request.roster, now.army.arrival_radius())),
      extent_(request.roster.front().extent),
      course_(std::make_shared<const MarchCourse>(request, now.army, now.terrain, counters)),
      slots_(order_, course_),
      goal_(request.stops.back()) {
  set_out(request);
  calls_for_slots_ = calls_for_slots_ && request.keeps_slots;
}

double Marching::turn_to(double facing) const { return wrap_degrees(facing - anchor_.pose.facing); }

void Marching::set_out(const MarchRequest& request) {
  enter(Phase::gathering, request.keeps_slots && request.from ? 0 : course_->start());
  if (request.from && anchor_.along == 0) {
    const double change = std::abs(turn_to(request.from->facing));
    if (request.keeps_slots || change <= (course_->slides() ? kWidestWheel : kSlightTurn))
      anchor_.pose.facing = request.from->facing;
    calls_for_slots_ = change > kWidestWheel && !follows_leader();
  }
  const bool is_there = course_->length() < 1 && std::abs(turn_to(goal_.facing)) < kAligned;
  const bool has_room = course_->passable(anchor_.along) && !course_->runs_out(anchor_.along);
  if (course_->slides() && (is_there || !has_room || !course_->roomy(course_->length()))) {
    leave_to_units();
  } else if (!has_room) {
    rally_beyond(anchor_.along);
  }
}

void Marching::enter(Phase phase, double along) {
  phase_ = phase;
  anchor_ = {course_->at(along), along};
  has_marched_ = false;
  deadline_.reset();
}

void Marching::rally_beyond(double along) {
  const std::optional<double> rally = course_->next_rally(along);
  if (!rally) return leave_to_units();
  enter(Phase::rallying, *rally);
  slots_.put(anchor_);
}

// Slots that were handed out for another place or facing would send the units through each other's ranks.
void Marching::leave_to_units() {
  calls_for_slots_ = !follows_leader() && (std::abs(turn_to(goal_.facing)) > kSlightTurn ||
                                           course_->length() - anchor_.along > short_move(extent_));
  phase_ = Phase::finishing;
  anchor_ = {goal_, course_->length()};
}

void Marching::regroup() {
  if (!under_way()) return;
  phase_ = Phase::rallying;
  deadline_.reset();
}

void Marching::enrol(const MarchStep& now, const Roster& roster, int roster_revision) {
  // On the way only the members can change; at the goal, their slots too.
  const std::pair<bool, std::int64_t> revision = {under_way(), under_way() ? roster_revision : now.army.revision()};
  const bool first = enrolled_at_.second < 0;
  if (std::exchange(enrolled_at_, revision) == revision) return;
  if (phase_ == Phase::holding && !slots_.drop_the_lost(now)) {
    phase_ = Phase::finishing;
    anchor_.pose = goal_;
  }
  if (phase_ == Phase::holding) return;
  slots_.enrol(now, roster, anchor_);
  if (first && under_way()) slots_.let_those_ahead_wait(now, anchor_, formed_within_);
  if (phase_ == Phase::rallying) deadline_.reset();
}

bool Marching::steer(const MarchStep& now, const Roster& roster, int roster_revision, bool paused) {
  if (phase_ == Phase::finishing && !config().hold) return false;
  enrol(now, roster, roster_revision);
  if (slots_.members().empty()) {
    phase_ = Phase::finishing;
    return false;
  }
  if (phase_ == Phase::finishing) {
    finish(now);
    return false;
  }
  if (phase_ == Phase::holding) {
    if (!paused) hold(now);
    const bool at_goal = anchor_.pose.position == goal_.position && anchor_.pose.facing == goal_.facing;
    if (at_goal) slots_.face(now, goal_);
    if (!at_goal) slots_.steer(now, false, 0);
    return false;
  }

  if (phase_ == Phase::gathering) form_up(now);
  const bool broke = moving() && !paused && meet_what_lies_ahead();
  if (phase_ == Phase::rallying) form_up(now);
  if (moving() && !paused && !at_last_waypoint_ && deadline_) {
    advance(now, roster);
  } else {
    slots_.halt();
  }
  if (under_way()) slots_.steer(now, moving(), spacing_);
  return broke;
}

// The march is in shape once the units are in place, or get no nearer, or have had ample time.
void Marching::form_up(const MarchStep& now) {
  constexpr double kPatienceSeconds = 1;
  constexpr double kImprovement = 0.95;
  constexpr double kNearlyFormed = 3;   // Times `formed_within_`.
  constexpr double kQuietSpeed = 0.01;  // Share of the slowest member's.
  const int tick = now.clock.tick;
  if (!deadline_) {
    if (phase_ == Phase::rallying) slots_.fit_to(now, anchor_.pose.position);
    least_error_ = slots_.error(now);
    improved_at_ = tick;
    const double queue = 2 * course_->route().landmarks().radius() * static_cast<double>(slots_.members().size());
    deadline_ = tick + (20 + 4 * least_error_ + queue) / (slots_.slowest_speed() * now.clock.dt);
  }
  const double error = slots_.error(now);
  const double worst = slots_.worst_error(now);
  const bool coming =
      worst > kNearlyFormed * formed_within_ && slots_.mean_speed(now) > kQuietSpeed * slots_.slowest_speed();
  if (error < kImprovement * least_error_ || coming) improved_at_ = tick;
  if (improved_at_ == tick) least_error_ = error;
  if (worst <= formed_within_ || tick - improved_at_ > now.clock.ticks_in(kPatienceSeconds) || tick > *deadline_)
    phase_ = Phase::marching;
}

/// The end of the route, or a gap that is too narrow. True if the formation broke.
bool Marching::meet_what_lies_ahead() {
  const bool at_end = anchor_.along >= course_->length();
  if (at_end || course_->runs_out(anchor_.along)) {
    const double to_turn = std::abs(turn_to(goal_.facing));
    const AnchorRoute& route = course_->route();
    if (route.ends_at_waypoint()) {
      calls_for_slots_ = at_last_waypoint_ = true;
    } else if (!at_end || to_turn < kAligned || !in_shape() || slots_.file_lag() > kFileLag.to ||
               (to_turn > kWidestWheel && !follows_leader()) || !route.fits(anchor_.pose) || !route.fits(goal_)) {
      leave_to_units();
    }
    return false;
  }
  if (course_->slides() || course_->passable(anchor_.along + 1)) return false;
  const bool broke = has_marched_;
  rally_beyond(anchor_.along);
  return broke;
}

/// Returns the share of the members' speed that the turn takes.
double Marching::turn(const MarchStep& now) {
  const double dt = now.clock.dt;
  const bool at_end = anchor_.along >= course_->length();
  const double fastest = kPace * slots_.fastest_turn() * dt;
  const double most = std::min(config().turn_rate * dt, (at_end ? 1 : kWheelingPace) * fastest);
  const double turned = std::clamp(turn_to(at_end ? goal_.facing : course_->at(anchor_.along).facing), -most, most);
  anchor_.pose.facing = wrap_degrees(anchor_.pose.facing + turned);
  straight_ = std::abs(turned) < kAligned && course_->straight(anchor_.along);
  return std::abs(turned) / fastest;
}

// Moderation resets the anchor along its route only, and never backward: units that step round a rock do not drag
// the formation off its way.
double Marching::moderated(const MarchStep& now, double step) const {
  const double ahead = config().moderation_time;
  if (follows_leader()) return step + slots_.lead_of(now, slots_.leader(), ahead);
  return config().moderation ? step + slots_.mean_lead(now, anchor_, ahead, config().drift_correction) : step;
}

double Marching::next_step(const MarchStep& now, double pace) const {
  const double dt = now.clock.dt;
  const double slowest = slots_.slowest_speed();
  double step = in_shape() ? moderated(now, pace * dt) : kGatheringPace * slowest * dt;
  // Where the formation could not stand, the front must go on to let the rear through.
  if (slots_.file_lag() > kFileLag.from && course_->roomy(anchor_.along))
    step = std::min(step, pace * dt * (kFileLag.to - slots_.file_lag()) / kFileLag.size());
  if (const Road* road = course_->road()) {
    const double bend = std::abs(road->heading(anchor_.along + pace * dt) - road->heading(anchor_.along));
    if (bend > config().turn_rate * dt) pace *= config().turn_rate * dt / bend;
  }
  const double to_go = course_->length() - anchor_.along;
  if (to_go > 0) pace = std::min(pace, std::sqrt(slots_.weakest_brakes() * to_go));
  return std::min(std::max(step, kLeastPace * slowest * dt), pace * dt);
}

void Marching::advance(const MarchStep& now, const Roster& roster) {
  if (order_->tactics.movement.terrain_slows) slots_.gauge_speeds(now);
  const double slowest = slots_.slowest_speed();
  double pace = config().speed.value_or(kPace * slowest);
  if (follows_leader()) pace = std::min(pace, kPace * slowest);
  const double step = next_step(now, pace);
  const double wheeling = turn(now);
  const double spare = (1 - wheeling) * (wheeling > 0.1 ? std::min(pace, slowest) : pace) * now.clock.dt;
  const double along = std::min(course_->length(), anchor_.along + std::clamp(spare, 0.0, step));
  if (const Road* road = course_->road())
    anchor_.pose.facing = wrap_degrees(anchor_.pose.facing + (road->heading(along) - road->heading(anchor_.along)));
  anchor_.along = along;
  anchor_.pose.position = course_->route().position(along);
  has_marched_ = in_shape();

  if (!follows_leader() && roster.front().units.empty())
    slots_.steer_squads(now, roster, anchor_.pose, *now.terrain.view(marching_clearance(roster)));
  slots_.move_to(now, anchor_, pace);
  if (follows_leader() && in_shape()) slots_.gather_round_leader(now);
}

void Marching::finish(const MarchStep& now) {
  const Units& units = now.army.units();
  const auto at_rest = [&](const MovingSlots::Member& member) {
    return now.army.arrived(member.unit) && units.velocity[member.unit] == Vec2{};
  };
  if (follows_leader() || !std::ranges::all_of(slots_.members(), at_rest)) return;
  phase_ = Phase::holding;
  slots_.settle(now, goal_);
}

// As on the march, the anchor is reset to its members and then takes a step of its own: here, back to the goal.
void Marching::hold(const MarchStep& now) {
  Pose& frame = anchor_.pose;
  if (config().moderation) {
    const double step = kPace * slots_.slowest_speed() * now.clock.dt;
    // Units on a grid do not stir for one step of the anchor, so it must not wait for members who stand.
    const Vec2 members =
        slots_.mean_speed(now) == 0 ? frame.position : slots_.implied_position(now, frame, config().drift_correction);
    const Vec2 pulled = members - goal_.position;
    const Vec2 wanted = goal_.position + (length(pulled) <= step ? Vec2{} : pulled - limited(pulled, step));
    frame.position =
        distance(frame.position, wanted) <= step ? wanted : frame.position + limited(wanted - frame.position, step);

    const double most = std::min(config().turn_rate, kWheelingPace * slots_.fastest_turn()) * now.clock.dt;
    const double spun = wrap_degrees(slots_.implied_facing(now, frame, config().drift_correction) - goal_.facing);
    const double facing = goal_.facing + (spun - std::clamp(spun, -most, most));
    const double to_turn = turn_to(facing);
    frame.facing = std::abs(to_turn) <= most ? facing : wrap_degrees(frame.facing + std::clamp(to_turn, -most, most));
  }
  slots_.move_to(now, anchor_, 0);
  slots_.halt();
}

void Marching::measure(const MarchStep& now, MarchFigures& figures) const {
  if (phase_ == Phase::holding) {
    figures.anchor_drift = std::max(figures.anchor_drift.value_or(0), distance(anchor_.pose.position, goal_.position));
    figures.anchor_spin = std::max(figures.anchor_spin.value_or(0), std::abs(turn_to(goal_.facing)));
  }
  if (phase_ != Phase::marching || !has_marched_) return;
  const double error = slots_.error(now);
  ++figures.ticks;
  figures.error_sum += error;
  figures.error_peak = std::max(figures.error_peak, error);
  if (straight_) figures.straight_error_peak = std::max(figures.straight_error_peak.value_or(0), error);
}

std::size_t Marching::waypoints_passed() const {
  // A waypoint at which the units are only now gathering lies ahead of them.
  const std::vector<double>& waypoints = course_->route().waypoints();
  if (!under_way() || at_last_waypoint_) return waypoints.size();
  return std::ranges::lower_bound(waypoints, anchor_.along) - waypoints.begin();
}

std::optional<int> Marching::leader() const {
  if (slots_.members().empty()) return std::nullopt;
  return slots_.leader().unit;
}

}  // namespace muster
