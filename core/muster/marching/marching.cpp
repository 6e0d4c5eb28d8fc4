#include "muster/marching/marching.hpp"

#include <algorithm>
#include <utility>

#include "muster/base/angles.hpp"
#include "muster/base/stopwatch.hpp"

namespace muster {
namespace {

/// Shares of what the slowest member can do. What is left over lets units catch up.
constexpr double kPace = 0.9;
constexpr double kWheelingPace = 0.75;  ///< Of `kPace`; the rest keeps the formation going forward.
constexpr double kClosingPace = 0.4;
constexpr double kLeastPace = 0.2;  ///< However far units lag, so that one that is stuck cannot stall the march.
constexpr double kAligned = 0.01;   ///< Degrees.

/// The centre of mass, unless a wall parts it from the unit nearest to it.
Vec2 rally_point(const Army& army, std::span<const int> units, const TerrainView& view) {
  const std::vector<Vec2>& positions = army.units().position;
  const Vec2 centre = army.centre_of_mass(units);
  const Vec2 nearest =
      positions[std::ranges::min(units, {}, [&](int unit) { return distance(positions[unit], centre); })];
  return view.in_sight(nearest, centre, view.radius()) ? centre : nearest;
}

AnchorRoute plan_anchor_route(const MarchRequest& request, const Army& army, const Terrain& terrain,
                              Counters& counters) {
  const Roster& roster = request.roster;
  const ParsedTactics& tactics = request.order.tactics;
  const Clearance clearance = marching_clearance(roster);
  const ScopedTimer timer(counters.navigation_ms);
  const Grid map = terrain.map_for(request.order.number, Tile::of_weight(kWallWeight));
  const TerrainView view(map, name_of(clearance.mobility), clearance.radius);

  std::vector<Vec2> points = positions_of(request.stops);
  points.insert(points.begin(), request.from ? request.from->position : rally_point(army, request.units, view));
  std::vector<Vec2> slots;
  const std::vector<Pose> anchors = anchors_at(roster, {});
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (roster[i].units.empty()) continue;
    for (const Pose& slot : to_map(roster[i].layout.slots, anchors[i])) slots.push_back(slot.position);
  }
  const bool narrows = tactics.march.narrowing && tactics.march_mode == MarchMode::anchor;
  const double narrowest = narrows ? std::min(1.0, least_spacing(clearance.radius) / tightest_spacing(roster)) : 1;
  AnchorRoute route({map, view, points, slots, narrowest, tactics.march.small_obstacle});
  counters.field_cells_expanded += route.cells_expanded();
  return route;
}

}  // namespace

Marching::Marching(const MarchRequest& request, Army& army, const Missions& missions, Terrain& terrain,
                   const Clock& clock, Counters& counters)
    : tactics_(request.order.tactics),
      army_(army),
      clock_(clock),
      view_(terrain.view(marching_clearance(request.roster))),
      spacing_(tightest_spacing(request.roster)),
      formed_within_(formed_within(request.roster, army.arrival_radius())),
      route_(plan_anchor_route(request, army, terrain, counters)),
      slots_(request.order, army, missions, clock),
      goal_(request.stops.back()) {
  rally_at(route_.next_rally(0));
  if (request.from && under_way() && along_ == 0) frame_ = *request.from;
}

void Marching::carry_on() {
  if (under_way() && along_ == 0) phase_ = Phase::marching;
}

void Marching::rally_at(std::optional<double> along) {
  phase_ = along ? Phase::forming : Phase::finishing;
  along_ = along.value_or(route_.length());
  frame_ = along ? route_.at(along_) : goal_;
  width_ = along && route_.room_at(along_) > 0 ? route_.room_at(along_) : 1;
  has_marched_ = rally_fitted_ = false;
}

void Marching::regroup() {
  if (!under_way()) return;
  phase_ = Phase::forming;
  rally_fitted_ = false;
}

bool Marching::steer(const Roster& roster, int roster_revision, bool paused) {
  if (phase_ == Phase::finishing && !config().hold) return false;
  // On the way only the members can change; at the goal, their slots too.
  const std::pair<bool, std::int64_t> revision = {under_way(), under_way() ? roster_revision : army_.revision()};
  if (std::exchange(enrolled_at_, revision) != revision) {
    if (phase_ == Phase::holding && !slots_.drop_the_lost()) rally_at(std::nullopt);
    if (phase_ != Phase::holding) slots_.enrol(roster);
    slots_.move_to(frame_, width_);
    rally_fitted_ = false;
  }
  if (slots_.members().empty()) phase_ = Phase::finishing;
  if (slots_.members().empty()) return false;

  bool broke = false;
  if (phase_ == Phase::marching) {
    if (paused) slots_.halt();
    broke = !paused && !advance(roster);
  } else if (phase_ == Phase::holding && !paused) {
    hold();
  } else if (phase_ == Phase::finishing) {
    finish();
  }
  if (phase_ == Phase::forming) form_up();
  if (phase_ != Phase::finishing) slots_.steer(frame_, phase_ == Phase::marching && !rally_fitted_ ? &route_ : nullptr);
  return broke;
}

// The march goes on once the units are in place, or have stopped trying, or have had ample time.
void Marching::form_up() {
  constexpr double kQuietSeconds = 2;
  constexpr double kQuietSpeed = 0.01;  // Share of the slowest member's.
  const int tick = clock_.tick;
  if (!std::exchange(rally_fitted_, true)) {
    slots_.stand_at(frame_, width_, *view_, spacing_);
    const double cells = 20 + 4 * slots_.error() + 2 * view_->radius() * static_cast<double>(slots_.members().size());
    deadline_ = tick + cells / (slots_.slowest_speed() * clock_.dt);
    quiet_ticks_ = 0;
  }
  quiet_ticks_ = slots_.mean_speed() < kQuietSpeed * slots_.slowest_speed() ? quiet_ticks_ + 1 : 0;
  if (slots_.worst_error() <= formed_within_ || quiet_ticks_ > clock_.ticks_in(kQuietSeconds) || tick > deadline_) {
    phase_ = Phase::marching;
  }
}

/// Returns the share of the members' speed that the turn takes.
double Marching::turn() {
  const double dt = clock_.dt;
  const double wanted = along_ < route_.length() ? route_.at(along_).facing : goal_.facing;
  const double fastest = kPace * slots_.fastest_turn() * dt;
  const double most = std::min(config().turn_rate * dt, (along_ < route_.length() ? kWheelingPace : 1) * fastest);
  const double turned = std::clamp(wrap_degrees(wanted - frame_.facing), -most, most);
  frame_.facing = wrap_degrees(frame_.facing + turned);
  straight_ = std::abs(turned) < kAligned;
  return std::abs(turned) / fastest;
}

/// Returns the share of the members' speed that closing up, or opening out, takes.
double Marching::close_up() {
  double wanted = 1;
  for (int ahead = 0; ahead <= route_.half_width() + 2; ++ahead) {
    const double room = route_.room_at(along_ + ahead);
    if (room == 0) break;
    wanted = std::min(wanted, room);
  }
  const double most = kClosingPace * slots_.slowest_speed() * clock_.dt / route_.half_width();
  const double change = std::clamp(wanted - width_, -most, most);
  width_ += change;
  // Sideways and forward add up as a hypotenuse.
  return square(kClosingPace * change / most);
}

// Moderation resets the anchor along its route only, and never backward: units that step round a rock do not drag
// the formation off its way.
double Marching::allowed_step(double step) const {
  const Units& units = army_.units();
  Vec2 reset = frame_.position;
  if (follows_leader()) {
    const MovingSlots::Member& leader = slots_.leader();
    reset += units.position[leader.unit] + units.velocity[leader.unit] * config().moderation_time - leader.place;
  } else if (config().moderation) {
    reset = slots_.implied_position(frame_, config().moderation_time, config().drift_correction);
  }
  const double least = std::min(step, kLeastPace * slots_.slowest_speed() * clock_.dt);
  return std::clamp(dot(reset - frame_.position, route_.tangent(along_)) + step, least, step);
}

/// False if the formation broke.
bool Marching::advance(const Roster& roster) {
  if (std::exchange(rally_fitted_, false)) slots_.move_to(frame_, width_);
  if (along_ >= route_.length()) {
    const bool aligned = std::abs(wrap_degrees(goal_.facing - frame_.facing)) < kAligned;
    if (aligned || route_.room_at(frame_) == 0) rally_at(std::nullopt);
  } else if (route_.room_at(along_ + 1) == 0) {
    const bool broke = has_marched_;
    rally_at(route_.next_rally(along_));
    return !broke;
  }
  if (phase_ != Phase::marching) return true;

  const double slowest = slots_.slowest_speed();
  double pace = config().speed.value_or(kPace * slowest);
  if (follows_leader()) pace = std::min(pace, kPace * slowest);
  const double step = allowed_step(pace * clock_.dt);
  const double wheeling = turn();
  const double spare = std::max(0.0, 1 - wheeling - close_up());
  along_ = std::min(route_.length(),
                    along_ + std::min(step, spare * (wheeling > 0.1 ? std::min(pace, slowest) : pace) * clock_.dt));
  frame_.position = route_.at(along_).position;
  has_marched_ = true;

  if (!follows_leader()) slots_.steer_squads(roster, frame_, width_, *view_);
  slots_.move_to(frame_, width_);
  if (follows_leader()) slots_.gather_round_leader();
  return true;
}

void Marching::finish() {
  const Units& units = army_.units();
  const auto at_rest = [&](const MovingSlots::Member& member) {
    return army_.arrived(member.unit) && units.velocity[member.unit] == Vec2{};
  };
  if (follows_leader() || !std::ranges::all_of(slots_.members(), at_rest)) return;
  phase_ = Phase::holding;
  slots_.settle(goal_);
}

void Marching::hold() {
  if (config().moderation) {
    const double dt = clock_.dt;
    // No look ahead: it is there to keep a formation going, and would keep a jostled one gliding.
    const Pose reset = {slots_.implied_position(frame_, 0, config().drift_correction),
                        slots_.implied_facing(frame_, config().drift_correction)};
    const double most = std::min(config().turn_rate, kWheelingPace * slots_.fastest_turn()) * dt;
    frame_.position += limited(reset.position - frame_.position, kPace * slots_.slowest_speed() * dt);
    frame_.facing = wrap_degrees(frame_.facing + std::clamp(wrap_degrees(reset.facing - frame_.facing), -most, most));
  }
  slots_.move_to(frame_, width_);
  slots_.halt();
}

void Marching::measure(MarchFigures& figures) const {
  if (phase_ == Phase::holding) {
    figures.anchor_drift = std::max(figures.anchor_drift.value_or(0), distance(frame_.position, goal_.position));
    figures.anchor_spin =
        std::max(figures.anchor_spin.value_or(0), std::abs(wrap_degrees(frame_.facing - goal_.facing)));
  }
  if (phase_ != Phase::marching || !has_marched_) return;
  const double error = slots_.error();
  ++figures.ticks;
  figures.error_sum += error;
  figures.error_peak = std::max(figures.error_peak, error);
  if (straight_) figures.straight_error_peak = std::max(figures.straight_error_peak.value_or(0), error);
}

std::size_t Marching::waypoints_passed() const {
  // A waypoint at which the units are only now gathering lies ahead of them.
  const std::vector<double>& waypoints = route_.waypoints();
  if (!under_way()) return waypoints.size();
  return std::ranges::lower_bound(waypoints, along_) - waypoints.begin();
}

std::optional<int> Marching::leader() const {
  if (slots_.members().empty()) return std::nullopt;
  return slots_.leader().unit;
}

}  // namespace muster
