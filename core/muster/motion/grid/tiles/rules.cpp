#include "muster/motion/grid/tiles/rules.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "muster/base/assert.hpp"
#include "muster/motion/grid/tiles/corridors.hpp"

namespace muster::tiles {
namespace {

// All in steps.
/// A longer wait is a queue, and worth leaving.
constexpr double kQueuePatience = 1;
constexpr int kHurriedSteps = 20;
constexpr double kShoveInterval = 0.5;
constexpr double kDetourInterval = 6;
constexpr double kEvictionPatience = 12;
constexpr double kCorridorPatience = 20;
constexpr double kPostPatience = 6;

/// In cells: an idle unit goes back to its post once no traveller is this near it.
constexpr double kQuietAroundPost = 2.5;

/// A unit with this many setbacks reserves a corridor. That holds up a crowd, so on the march it takes many more.
constexpr double kMostSetbacksNearGoal = 8;
constexpr double kMostSetbacksOnTheMarch = 60;
constexpr double kNearGoal = 12;
constexpr double kSetbackForgivenPerStep = 0.2;

constexpr int kLongestDeadlock = 256;

/// By Conflict.
constexpr std::array kConflictCounters = {&TileConflicts::same_cell, &TileConflicts::swap, &TileConflicts::following,
                                          &TileConflicts::diagonal, &TileConflicts::standing};

bool needs_corridor(const Walker& walker, const Walker& blocker) {
  const bool in_formation = blocker.standing() && blocker.order == walker.order;
  const bool on_the_march = !in_formation && octile_distance(walker.node, walker.goal) > kNearGoal;
  if (on_the_march) return walker.setbacks >= kMostSetbacksOnTheMarch;
  const bool settled_first = blocker.state == State::arrived && blocker.aim == Aim::slot && blocker.rank < walker.rank;
  return walker.setbacks >= kMostSetbacksNearGoal || (settled_first && walker.aim == Aim::slot);
}

}  // namespace

bool Rules::gives_way(Walker& walker) const {
  Courtesy& courtesy = walker.courtesy;
  if (courtesy.to == kNobody) return false;
  const Walker& other = crowd_.walkers[courtesy.to];
  courtesy.steps_left -= walker.stride;
  const bool done = other.state == State::arrived || other.state == State::outsider;
  if (done || courtesy.steps_left <= 0 || distance(other.position, walker.position) > courtesy.until_distance) {
    courtesy = {};
  }
  return courtesy.to != kNobody;
}

/// A bystander keeps off reserved corridors. In a crowd it also shuns oncoming streams, so that lanes form and last.
bool Rules::keeps_out(int unit, int step) const {
  const Walker& walker = crowd_.walkers[unit];
  if (walker.ghost || walker.owns_corridor || walker.evicted_by != kNobody) return false;
  const bool crowded = walker.hurried_steps > 0 || walker.wait.steps > kQueuePatience;
  return (crowded && walker.route.detour.empty() && crowd_.meets_traffic(unit, step)) ||
         crowd_.on_corridor(unit, walker.node + kSteps[step]);
}

/// Whether the unit could go on after the step. Leaving one queue for another only packs the crowd.
bool Rules::leads_on(int unit, int step) const {
  const Walker& walker = crowd_.walkers[unit];
  const Cell node = walker.node + kSteps[step];
  const Onward onward = onward_steps(walker, mission_of(walker), node);
  const auto jammed = [&](int other) { return !crowd_.walkers[other].stepping(); };
  return onward.count == 0 || std::ranges::any_of(std::span(onward.steps).first(onward.count), [&](int next) {
           return std::ranges::none_of(crowd_.board.blockers(unit, walker.reservation_for(node, node + kSteps[next])),
                                       jammed);
         });
}

bool Rules::take_free_step(int unit, const Onward& onward, int choices) {
  Walker& walker = crowd_.walkers[unit];
  for (const int step : std::span(onward.steps).first(choices)) {
    const Reservation wanted = walker.reservation_for(step);
    if (!(crowd_.is_free(unit, wanted) || crowd_.can_close_up(unit, wanted)) || keeps_out(unit, step)) continue;
    if (step != onward.steps[0] && choices > onward.equals && !leads_on(unit, step)) continue;
    walker.setbacks = std::max(walker.setbacks - kSetbackForgivenPerStep, 0.0);
    walker.hurried_steps = walker.wait.steps > kQueuePatience ? kHurriedSteps : std::max(walker.hurried_steps - 1, 0);
    crowd_.leave_trail(unit, step);
    crowd_.begin_step(unit, walker.node + kSteps[step], walker.marching ? State::close_order : State::following);
    return true;
  }
  return false;
}

Conflict Rules::classify(int unit, const Reservation& wanted, int other) const {
  const Walker& blocker = crowd_.walkers[other];
  if (blocker.stepping()) {
    const Reservation& reservation = crowd_.board.reservation_of(other);
    if (intrusion(wanted.to, wanted.radius, {reservation.to, reservation.to, reservation.radius}) > 0)
      return Conflict::same_cell;
    const bool leaving =
        intrusion(wanted.to, wanted.radius, {reservation.from, reservation.from, reservation.radius}) > 0;
    return leaving ? Conflict::following : Conflict::diagonal;
  }
  if (blocker.state != State::next_waypoint) return Conflict::standing;
  if (blocker.wait.steps > 0) return blocker.wait.blocker == unit ? Conflict::swap : Conflict::following;
  const Onward onward = onward_steps(blocker, mission_of(blocker), blocker.node);
  const bool wants_mine = onward.count > 0 && intrusion(wanted.from, crowd_.walkers[unit].radius,
                                                        blocker.reservation_for(onward.steps[0])) > 0;
  return wants_mine ? Conflict::swap : Conflict::following;
}

// Each conflict is counted once: not again while it lasts, nor as it turns into following, nor by both sides of a swap.
bool Rules::note_conflict(int unit, int step) {
  Walker& walker = crowd_.walkers[unit];
  const Reservation wanted = walker.reservation_for(step);
  const std::vector<int>& blockers = crowd_.board.blockers(unit, wanted);
  if (blockers.empty()) {
    walker.wait.blocker = kNobody;
    return false;
  }
  const int other = std::ranges::max(blockers, {}, [&](int blocker) {
    return std::tuple(crowd_.is_obstacle(blocker, unit), crowd_.walkers[blocker].standing(),
                      !crowd_.walkers[blocker].stepping());
  });
  const Conflict conflict = classify(unit, wanted, other);
  const Wait& theirs = crowd_.walkers[other].wait;
  const bool known =
      other == walker.wait.blocker && (conflict == walker.wait.conflict || conflict == Conflict::following);
  const bool theirs_too = conflict == Conflict::swap && theirs.blocker == unit && theirs.conflict == Conflict::swap;
  if (!known && !theirs_too) ++(step_.tally.conflicts.*kConflictCounters[static_cast<int>(conflict)]);
  walker.wait.blocker = other;
  walker.wait.conflict = conflict;
  return true;
}

/// Whether the unit is in a ring of units that each wait for the next, and has the highest priority there.
bool Rules::leads_deadlock(int unit) const {
  int other = crowd_.walkers[unit].wait.blocker;
  for (int length = 0; length < kLongestDeadlock && other != unit && other != kNobody; ++length) {
    const Walker& walker = crowd_.walkers[other];
    if (walker.state != State::next_waypoint || walker.rank < crowd_.walkers[unit].rank) return false;
    other = walker.wait.blocker;
  }
  return other == unit;
}

/// Whether the step ends on a goal that is as much the blocker's, or is the blocker itself. Shoving would never end.
bool Rules::goal_is_taken(int unit, int step) const {
  const Walker& walker = crowd_.walkers[unit];
  const Walker& blocker = crowd_.walkers[walker.wait.blocker];
  const Reservation goal = walker.reservation_for(walker.goal, walker.goal);
  if (walker.evicted_by != kNobody || intrusion(blocker.position, blocker.radius, goal) == 0) return false;
  if (walker.aim == Aim::steering_target && step_.units.party[unit] != step_.units.party[walker.wait.blocker])
    return true;
  return walker.node + kSteps[step] == walker.goal && blocker.state == State::arrived && blocker.aim != Aim::nothing;
}

void Rules::force_way(int unit, int step) {
  Walker& walker = crowd_.walkers[unit];
  MUSTER_ASSERT(walker.wait.blocker != kNobody);
  const bool only_returning = walker.aim == Aim::nothing && walker.evicted_by == kNobody;
  if (only_returning || walker.wait.steps < walker.wait.next_try || goal_is_taken(unit, step)) return;
  walker.wait.next_try = walker.wait.steps * 1.1 + kShoveInterval;
  const Wait wait = walker.wait;
  Walker& blocker = crowd_.walkers[wait.blocker];
  const bool bystander = walker.evicted_by == kNobody;
  if (bystander && needs_corridor(walker, blocker)) {
    reserve_corridor(step_, crowd_, planner_, unit);
    if (blocker.state == State::arrived && blocker.rank < walker.rank && wait.steps < kCorridorPatience) return;
  }
  if (walker.owns_corridor || (bystander && crowd_.on_corridor(unit, walker.node + kSteps[step]))) return;
  const Shoved outcome = shover_.shove(crowd_, step_.missions, unit, step);
  if (!bystander) return;
  if (outcome == Shoved::yes && wait.conflict == Conflict::swap) blocker.must_repath = blocker.stepping();
  if (outcome == Shoved::yes) {
    // A large unit may need several shoves, and the next must come before those it has moved are back.
    walker.setbacks += walker.stepping() ? 1 : square(walker.view->footprint());
    walker.wait.next_try = walker.wait.steps + kShoveInterval;
  }
  if (outcome == Shoved::dead_end && blocker.state != State::outsider) reserve_corridor(step_, crowd_, planner_, unit);
}

void Rules::pass_obstacle(int unit) {
  Walker& walker = crowd_.walkers[unit];
  if (walker.wait.steps >= walker.wait.next_detour) {
    if (!planner_.avoid_obstacles(step_, crowd_, unit)) return;
    walker.wait.next_detour = walker.wait.steps * 2 + kDetourInterval;
  }
  const Onward onward = onward_steps(walker, mission_of(walker), walker.node);
  if (onward.count == 0 || take_free_step(unit, onward, onward.equals) || !note_conflict(unit, onward.steps[0])) return;
  // With no way round, a unit that is merely slow is asked after all.
  const int other = walker.wait.blocker;
  if (crowd_.walkers[other].at_node() && crowd_.is_obstacle(other, unit) &&
      !grid::stands_firm(step_.units, other, unit) && !goal_is_taken(unit, onward.steps[0])) {
    shover_.shove(crowd_, step_.missions, unit, onward.steps[0]);
  }
}

void Rules::pass_standing(int unit) {
  Walker& walker = crowd_.walkers[unit];
  const Mission& mission = mission_of(walker);
  if (walker.wait.steps >= walker.wait.next_detour) {
    if (!planner_.may_search(mission)) return;
    walker.wait.next_detour = walker.wait.steps * 1.5 + kDetourInterval;
    planner_.go_round(step_, crowd_, unit);
  }
  const Onward onward = onward_steps(walker, mission, walker.node);
  if (onward.count == 0 || take_free_step(unit, onward, 1) || !note_conflict(unit, onward.steps[0])) return;
  if (crowd_.walkers[walker.wait.blocker].standing()) force_way(unit, onward.steps[0]);
}

void Rules::leave_corridor(int unit) {
  Walker& walker = crowd_.walkers[unit];
  const Onward onward = onward_steps(walker, mission_of(walker), walker.node);
  if (take_free_step(unit, onward, 1) || !note_conflict(unit, onward.steps[0])) return;
  if (crowd_.walkers[walker.wait.blocker].evicted_by == kNobody || leads_deadlock(unit)) {
    force_way(unit, onward.steps[0]);
  }
}

void Rules::follow_route(int unit) {
  Walker& walker = crowd_.walkers[unit];
  if (!knows_way(walker) && !planner_.find_way(step_, crowd_, unit)) {
    walker.state = State::waiting_for_path;
    return;
  }
  // A field already knows the way from wherever a unit has stepped aside to.
  if (std::exchange(walker.must_repath, false) && !walker.route.on_field) planner_.go_round(step_, crowd_, unit);

  const Onward onward = onward_steps(walker, mission_of(walker), walker.node);
  if (onward.count == 0) {
    // A detour was dropped on a waypoint, or the field leads on only by a diagonal that the unit may not take.
    walker.route.on_field = false;
    tidy_route(walker, mission_of(walker));
  }
  if (onward.count == 0 || take_free_step(unit, onward, onward.equals)) return;
  const bool blocked = note_conflict(unit, onward.steps[0]);
  if (blocked && exchange_slots(step_, crowd_, planner_, unit)) return;
  if (blocked && crowd_.is_obstacle(walker.wait.blocker, unit)) return pass_obstacle(unit);
  const bool hurried = walker.hurried_steps > 0 || walker.wait.steps > kQueuePatience;
  if ((hurried && take_free_step(unit, onward, onward.count)) || !blocked) return;
  if (crowd_.walkers[walker.wait.blocker].standing()) {
    pass_standing(unit);
  } else if (leads_deadlock(unit)) {
    force_way(unit, onward.steps[0]);
  }
}

void Rules::return_to_post(int unit) {
  Walker& walker = crowd_.walkers[unit];
  const auto travels = [&](int other) {
    return crowd_.walkers[other].aim != Aim::nothing && crowd_.walkers[other].state != State::arrived;
  };
  const Vec2 post = walker.view->node_position(walker.goal);
  if (std::ranges::any_of(crowd_.board.around(unit, post, walker.radius + kQuietAroundPost), travels)) {
    walker.state = State::giving_way;
  } else if (walker.wait.steps > kPostPatience) {
    walker.goal = walker.node;
  } else {
    follow_route(unit);
  }
}

void Rules::decide(int unit) {
  Walker& walker = crowd_.walkers[unit];
  const bool out = walker.route.detour.empty() || walker.wait.steps > kEvictionPatience;
  if (walker.evicted_by != kNobody && (out || !crowd_.on_corridor(unit, walker.node))) end_eviction(walker);
  walker.state = State::next_waypoint;
  if (walker.evicted_by != kNobody) {
    leave_corridor(unit);
  } else if (walker.node == walker.goal) {
    walker.state = State::arrived;
    walker.courtesy = {};
    walker.route.detour.clear();
    walker.route.waypoints.clear();
  } else if (walker.owns_corridor) {
    const bool may_go = walker.may_use_corridor && !walker.route.detour.empty();
    const bool goes = may_go && take_free_step(unit, onward_steps(walker, mission_of(walker), walker.node), 1);
    if (!goes) walker.state = State::giving_way;
  } else if (gives_way(walker)) {
    walker.state = State::giving_way;
  } else if (walker.aim == Aim::nothing) {
    return_to_post(unit);
  } else {
    follow_route(unit);
  }
  if (walker.state == State::next_waypoint) walker.wait.steps += walker.stride;
}

namespace {

/// In cells squared, so that rounding cannot swap a pair back and forth.
constexpr double kLeastGainOfExchange = 1e-3;

bool is_free_to_exchange(const Units& units, const Walker& walker, int unit) {
  return walker.aim == Aim::slot && !units.holds[unit] && walker.state != State::off_node && !walker.owns_corridor &&
         walker.evicted_by == kNobody && walker.view->node_of(units.slot[unit]) == walker.goal;
}

}  // namespace

bool exchange_slots(const MotionStep& step, Crowd& crowd, Planner& planner, int unit) {
  Units& units = step.units;
  Walker& one = crowd.walkers[unit];
  const int other = one.wait.blocker;
  const Walker& two = crowd.walkers[other];
  if (step.slot_swaps == nullptr || !step.missions[one.mission].swaps_slots || one.route.on_field) return false;
  if (two.mission != one.mission || units.type[other] != units.type[unit] || !is_free_to_exchange(units, one, unit) ||
      !is_free_to_exchange(units, two, other) || std::exchange(one.wait.offered_to, other) == other) {
    return false;
  }
  const auto squared = [&](Cell from, Cell to) { return square(planner.walking_cost(step, crowd, unit, from, to)); };
  const double now = squared(one.node, one.goal) + squared(two.node, two.goal) - kLeastGainOfExchange;
  const double at_best = square(one.least_cost(one.node, two.goal)) + square(one.least_cost(two.node, one.goal));
  if (now == kNoWay || at_best >= now || squared(one.node, two.goal) + squared(two.node, one.goal) >= now) return false;
  std::swap(units.slot[unit], units.slot[other]);
  step.slot_swaps->emplace_back(unit, other);
  return true;
}

}  // namespace muster::tiles
