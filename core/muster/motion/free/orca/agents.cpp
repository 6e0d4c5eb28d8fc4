#include "muster/motion/free/orca/agents.hpp"

#include <algorithm>
#include <limits>

#include "muster/world/walls.hpp"

namespace muster {
namespace {

// Shares of the arrival radius. The gap between the last two keeps a jostled unit from twitching.
constexpr double kOnTheSpot = 0.02;
constexpr double kOnTheSpotWithInertia = 0.25;
constexpr double kNearEnough = 0.5;
constexpr double kDisplaced = 0.75;

constexpr int kCoastingTicks = 4;
constexpr double kCoastsBeyond = 8;  // Radii.

// Held up in the open, with no stream to give it a lane, a unit keeps right: so a clot turns like a roundabout.
constexpr Vec2 kVeer = {0.894, 0.447};    // Cosine and sine.
constexpr double kVeersBeyond = 20;       // Radii.
constexpr double kVeersClearOfWalls = 8;  // Radii.

constexpr float kStreamsBeyond = 3;   // Cells.
constexpr double kHeldUpBelow = 0.5;  // Share of the progress at the preferred velocity.

// Between walls or in a packed crowd there is no stepping aside, so
// those further down a chain of pushes walk the pusher's way.
constexpr int kPushesToTurnBack = 2;
constexpr int kConfinedMargin = 3;

// In a gap narrower than this many diameters, units that come side by side form an arch.
constexpr double kStraitDiameters = 3;
constexpr double kFacing = -0.2;  // Cosine between the normals of its two sides.
constexpr double kHeldUpInStrait = 0.7;
constexpr int kStraitLookTicks = 4;
constexpr int kStraitLooksRemembered = 8;
constexpr float kWarnedOfStrait = 14;  // Followers, one behind the other.

bool is_strait(const TerrainView& view, Vec2 point, double width) {
  const WallContacts contacts = wall_contacts(view, point, width);
  const WallContact& one = contacts.nearest_first[0];
  for (int k = 1; k < contacts.count; ++k) {
    const WallContact& other = contacts.nearest_first[k];
    if (dot(one.normal, other.normal) < kFacing &&
        distance(one.normal * one.distance, other.normal * other.distance) < width)
      return true;
  }
  return false;
}

}  // namespace

void OrcaAgents::regroup(const MotionStep& step, std::span<const int> members) {
  const Units& units = step.units;
  substeps_.plan(step, members);
  dt_ = step.dt / substeps_.count();
  inertia_.regroup(step, members, dt_);
  posts_.regroup(step, members);
  agents_.resize(units.size());
  missions_.resize(units.size(), {-1, 0});
  sources_.resize(units.size());
  lent_ranks_.resize(units.size(), {right_of_way::kFirstResting});
  for (const int unit : members) {
    Agent& agent = agents_[unit];
    const std::pair mission(units.mission[unit], step.missions[units.mission[unit]].serial);
    if (std::exchange(missions_[unit], mission) != mission) {
      const OrcaConfig rules = rules_in_force(step.missions[mission.first].movement.orca);
      agent.patience = Patience(rules);
      agent.queues = rules.queues;
      agent.veers = rules.lanes;
      agent.may_sleep = rules.right_of_way;
      agent.has_inertia = Inertia::binds(units, unit);
      agent.agility = static_cast<float>(1 / (1 + Inertia::reaction_time(units, unit)));
      agent.ground_speed = 0;
      agent.left_home = -1;
      // Units of other models carry 0, as does a run's first mission, but not one that reuses its index.
      const int mission_number = mission.first % (std::numeric_limits<std::int32_t>::max() / Body::kFirstMissionBit);
      agent.mission_traits =
          (mission.first == 0 && mission.second == 0 ? 0 : mission_number + 1) * Body::kFirstMissionBit |
          team_traits(units, unit);
      agent.resting = false;
    }
    agent.calm = agent.coasting = false;
  }
}

void OrcaAgents::begin_tick(const MotionStep& step, std::span<const int> members) {
  posts_.begin_tick(step);
  following_.prepare(step, members);
  substeps_.begin_tick(step.units);
}

void OrcaAgents::choose_preferred_velocity(const MotionStep& step, int unit, const MovementConfig& config) {
  const Units& units = step.units;
  Agent& agent = agents_[unit];
  // A fast unit must turn within its own size, or it would miss every door.
  const double responsiveness = std::max(config.responsiveness, 0.9 * units.speed[unit] / units.radius[unit]);
  const bool impeded = agent.patience.impeded();
  following_.review(step, unit, impeded);
  PreferredVelocity preferred = following_.preferred_velocity(step, unit, dt_, responsiveness / 2, impeded);
  if (agent.has_inertia) inertia_.anticipate(step, unit, preferred);

  const double exact = agent.has_inertia ? kOnTheSpotWithInertia : kOnTheSpot;
  const double home = (agent.resting ? kDisplaced : impeded ? kNearEnough : exact) * precision(step, unit);
  const bool at_home = preferred.can_stop && preferred.remaining <= home;
  const bool knotted = units.steered_by[unit] == kByKnot;
  const bool keeps_up =
      !knotted && units.steered_by[unit] && (preferred.remaining < units.radius[unit] || agent.left_home < 0);
  if ((at_home && !knotted) || keeps_up) agent.left_home = step.tick;
  if (keeps_up || (agent.course == Course::field && preferred.course != Course::field))
    agent.patience.forget_progress();
  agent.resting = at_home || preferred.course == Course::hold;
  agent.course = preferred.course;
  agent.remaining = static_cast<float>(preferred.remaining);

  agent.desired = preferred.velocity;
  agent.easing = agent.has_inertia ? 1 : static_cast<float>(std::min(1.0, responsiveness * dt_));
  agent.coasting = !agent.has_inertia && preferred.course != Course::search && substeps() == 1 &&
                   config.reread_ticks == 1 && preferred.remaining > kCoastsBeyond * units.radius[unit] &&
                   preferred.remaining * responsiveness > 4 * units.speed[unit];
  agent.preferred += (agent.desired - agent.preferred) * agent.easing;
  if (preferred.can_stop)
    agent.preferred = preferred.landing ? preferred.velocity : limited(agent.preferred, preferred.speed);
  if (agent.resting) agent.preferred = {};
}

void OrcaAgents::look_for_strait(const MotionStep& step, int unit, int margin) {
  const Units& units = step.units;
  Agent& agent = agents_[unit];
  agent.strait_looks = std::max(agent.strait_looks - 1, 0);
  const double radius = units.radius[unit];
  const double width = 2 * radius * kStraitDiameters;
  const bool need_not_look = agent.caution > 0 || agent.strait_looks > kStraitLooksRemembered / 2;
  if (need_not_look || margin >= width / 2 ||
      dot(units.velocity[unit], agent.preferred) >= kHeldUpInStrait * length_squared(agent.preferred))
    return;
  const Vec2 nose = units.position[unit] + normalized(agent.preferred) * radius;
  if (is_strait(*step.missions[units.mission[unit]].view, nose, width)) agent.strait_looks = kStraitLooksRemembered;
}

void OrcaAgents::decide(const MotionStep& step, int unit, Body& body) {
  const Units& units = step.units;
  const Mission& mission = step.missions[units.mission[unit]];
  Agent& agent = agents_[unit];
  const int margin = mission.view->free_margin(cell_of(units.position[unit]));
  if (agent.coasting && (step.tick + unit) % kCoastingTicks != 0 && margin > units.radius[unit] &&
      !units.steered_by[unit]) {
    agent.preferred += (agent.desired - agent.preferred) * agent.easing;
  } else if (!agent.resting || units.steered_by[unit] || !units.arrived(unit, kDisplaced * step.arrival_radius)) {
    choose_preferred_velocity(step, unit, mission.movement);
  }

  double top_speed = std::max(units.speed[unit], following_.speed(unit));
  if (mission.movement.terrain_slows) {
    const double drag = terrain_drag(step, mission, units.position[unit]);
    agent.preferred =
        limited(agent.preferred, (units.steered_by[unit] ? units.speed[unit] : following_.speed(unit)) / drag);
    top_speed /= drag;
    // Or smoothing would carry a speed into heavy ground, on which a follower that closes up would count.
    const Vec2 intent = limited({agent.intent_x, agent.intent_y}, top_speed);
    agent.intent_x = static_cast<float>(intent.x);
    agent.intent_y = static_cast<float>(intent.y);
    agent.ground_speed = drag > 1 ? static_cast<float>(top_speed) : 0;
  }

  body = body_of(units, unit);
  body.intent_x = agent.intent_x;
  body.intent_y = agent.intent_y;
  if (agent.queues && (step.tick + unit) % kStraitLookTicks == 0) look_for_strait(step, unit, margin);
  body.caution = agent.strait_looks > 0 && agent.caution <= 0 ? -kWarnedOfStrait : agent.caution;
  const bool veers = agent.veers && agent.patience.impeded() && agent.caution <= 0 && agent.course == Course::direct &&
                     !units.steered_by[unit] && margin > kVeersClearOfWalls * units.radius[unit] &&
                     agent.remaining > kVeersBeyond * units.radius[unit];
  const Vec2 way = veers ? agent.preferred * kVeer.x + right_of(agent.preferred) * kVeer.y : agent.preferred;
  body.preferred_x = static_cast<float>(way.x);
  body.preferred_y = static_cast<float>(way.y);
  const float inverse_pace =
      1 / (std::sqrt(body.preferred_x * body.preferred_x + body.preferred_y * body.preferred_y) + 1e-20F);
  body.heading_x = body.preferred_x * inverse_pace;
  body.heading_y = body.preferred_y * inverse_pace;
  body.top_speed = static_cast<float>(top_speed);
  body.inverse_horizon = 1 / static_cast<float>(mission.movement.time_horizon);
  if (agent.has_inertia) body.inverse_horizon *= agent.agility;
  // The plan of a knot has done the avoiding, so two steps are far enough to look.
  if (units.steered_by[unit] == kByKnot) {
    body.caution = 0;
    if (!agent.has_inertia) body.inverse_horizon = std::max(body.inverse_horizon, static_cast<float>(0.5 / dt_));
  }
  body.rank = lent_ranks_[unit].rank | (agent.patience.pressing() ? right_of_way::kPressing : 0);

  agent.near_wall =
      margin < units.radius[unit] +
                   (agent.has_inertia ? std::max(top_speed, length(units.velocity[unit])) : body.top_speed) * dt_;
  Source source = {unit, 0};
  if (agent.pushed_by.unit >= 0 && lent_ranks_[agent.pushed_by.unit].rank < lent_ranks_[unit].rank) {
    source = agent.pushed_by;
    const LentRank& lent = lent_ranks_[source.unit];
    body.rank = (lent.rank + source.pushes * right_of_way::kOnePush) | right_of_way::kPressing;
    const bool opposed = body.heading_x * lent.preferred_x + body.heading_y * lent.preferred_y < 0;
    if (opposed && source.pushes >= kPushesToTurnBack && (margin < kConfinedMargin || lent.urgent)) {
      const Vec2 along = limited({lent.preferred_x, lent.preferred_y}, body.top_speed);
      body.preferred_x = static_cast<float>(along.x);
      body.preferred_y = static_cast<float>(along.y);
    }
  }
  if (units.holds[unit]) body.rank = right_of_way::kOutsider;
  sources_[unit] = source;
  // A unit that keeps its place in a formation, or is about to take it, must not be swayed by its mates.
  const bool streaming =
      agent.course == Course::field ||
      (agent.remaining > kStreamsBeyond &&
       (agent.course == Course::route || (agent.course == Course::direct && !units.steered_by[unit])));
  body.traits = agent.mission_traits | (lent_ranks_[source.unit].urgent ? Body::kUrgent : 0) |
                (streaming ? Body::kStreaming : 0) | (agent.calm && agent.resting ? Body::kCalm : 0) |
                (agent.near_wall ? Body::kNearWall : 0);
}

Vec2 OrcaAgents::wanted_velocity(int unit, const AvoidanceResult& result) const {
  const Vec2 velocity = {result.velocity_x, result.velocity_y};
  return agents_[unit].ground_speed > 0 ? limited(velocity, agents_[unit].ground_speed) : velocity;
}

void OrcaAgents::act(const MotionStep& step, int unit, const AvoidanceResult& result, Vec2 velocity) {
  Agent& agent = agents_[unit];
  agent.intent_x = result.intent_x;
  agent.intent_y = result.intent_y;
  agent.caution = result.caution;
  agent.pushed_by = {};
  if (result.pusher >= 0) {
    posts_.note_push(unit);
    const Source source = sources_[result.pusher];
    const bool lends_rank = source.unit != unit && source.pushes < right_of_way::kMostPushes;
    if (lends_rank) agent.pushed_by = {source.unit, source.pushes + 1};
  }
  agent.calm = agent.resting && agent.may_sleep && velocity == Vec2{} && result.pusher < 0 &&
               (result.flags & OrcaResult::kOverlapping) == 0;
  if (agent.near_wall) {
    substeps_.advance(step, unit, velocity, dt_);
  } else {
    substeps_.advance_in_the_open(step, unit, velocity, dt_);
  }

  const float per_radius = 1 / static_cast<float>(step.units.radius[unit]);
  const double pace = agent.ground_speed > 0 ? agent.ground_speed : following_.speed(unit);
  const float elapsed = static_cast<float>(pace * dt_) * per_radius * agent.agility;
  // A unit that is only gathering speed is not held up.
  const Vec2 progress = agent.has_inertia ? wanted_velocity(unit, result) : step.units.velocity[unit];
  // Along the way itself: the eased velocity lags, and by that a unit that circles its waypoint would seem to get on.
  const bool held_up = dot(progress, agent.desired) < kHeldUpBelow * dot(agent.preferred, agent.desired);
  if (agent.resting) {
    agent.patience.rest();
  } else {
    agent.patience.endure({.elapsed = elapsed,
                           .remaining = agent.remaining * per_radius,
                           .held_up = held_up,
                           .shoving = (result.flags & OrcaResult::kShoving) != 0,
                           .outranked = (result.flags & OrcaResult::kOutranked) != 0});
  }
  lent_ranks_[unit] = {own_rank(step, unit), static_cast<float>(agent.preferred.x),
                       static_cast<float>(agent.preferred.y), agent.patience.urgent()};
}

std::int32_t OrcaAgents::own_rank(const MotionStep& step, int unit) const {
  using right_of_way::Class;
  using right_of_way::merit_of;
  const Agent& agent = agents_[unit];
  if (agent.resting) return rank_of(Class::resting, 0, unit);
  if (step.units.steered_by[unit] == kByKnot) return rank_of(Class::arriving, 0, unit);
  if (agent.left_home >= 0) return rank_of(Class::returning, 0xFFFF - merit_of(step.tick - agent.left_home), unit);
  return rank_of(agent.course == Course::field ? Class::travelling : Class::arriving, merit_of(agent.remaining), unit);
}

}  // namespace muster
