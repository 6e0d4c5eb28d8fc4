#include "muster/motion/free/inertia.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <numeric>

#include "muster/base/angles.hpp"
#include "muster/world/walls.hpp"

namespace muster {
namespace {

// A unit plans to use this share of its limits, which leaves some for corrections.
constexpr double kPlannedShare = 0.8;
constexpr double kMudSampledEvery = 0.25;  // Cells.
constexpr int kMostMudSamples = 64;

// What a unit tries when the velocity that it wants is unsafe: factors on it, as cosine and sine times a share.
constexpr std::array<Vec2, 9> kSecondChoices = {
    {{0.97, 0.22}, {0.97, -0.22}, {0.6, 0.5}, {0.6, -0.5}, {0.6, 0}, {0.15, 0.5}, {0.15, -0.5}, {0.3, 0}, {0.1, 0}}};

Vec2 rotated(Vec2 vector, Vec2 turn) { return vector * turn.x + right_of(vector) * turn.y; }
double radians(double degrees) { return degrees * (std::numbers::pi / 180); }

// The highest speed from which braking in steps of `dt` comes down to `final_speed` within `room`.
double braking_speed(double acceleration, double dt, double room, double final_speed = 0) {
  if (acceleration == kNoLimit) return kNoLimit;
  const double braking = kPlannedShare * acceleration;
  const double half_step = braking * dt / 2;
  return std::sqrt(square(final_speed + half_step) + 2 * braking * room) - half_step;
}

// Without the part that would take a unit over half of the way to a wall in a step.
Vec2 along_walls(const TerrainView& view, Vec2 position, double radius, Vec2 velocity, double dt) {
  const double reach = radius + 2 * length(velocity) * dt;
  if (!wall_may_be_within(view, position, reach)) return velocity;
  const WallContacts contacts = wall_contacts(view, position, reach);
  for (int k = contacts.count - 1; k >= 0; --k) {
    const auto [normal, gap] = contacts.nearest_first[k];
    velocity += normal * std::max(0.0, std::min(radius - gap, 0.0) / (2 * dt) - dot(normal, velocity));
  }
  return velocity;
}

}  // namespace

double terrain_drag(const MotionStep& step, const Mission& mission, Vec2 point) {
  const bool slowed = mission.movement.terrain_slows && step.map != nullptr && !mission.view->aloft();
  return slowed ? step.map->at(cell_of(point)).weight : 1;
}

Inertia::Halt::Halt(Vec2 start, Vec2 first_velocity, double acceleration, double step_time)
    : from(start), velocity(first_velocity), dt(step_time) {
  if (velocity == Vec2{}) return;
  loss = std::min(1.0, acceleration * dt / length(velocity));
  steps = std::ceil(1 / loss);
}

Vec2 Inertia::Halt::position_after(double count) const {
  const double moving = std::min(count, steps);
  return from + velocity * (dt * moving * (1 - loss * (moving - 1) / 2));
}

Vec2 Inertia::Halt::velocity_after(double count) const { return velocity * std::max(0.0, 1 - loss * count); }

// Looks only at the steps by which the two could have closed the gap.
bool Inertia::stay_apart(const Halt& a, const Halt& b, double least) {
  const double allowed = std::min(least, distance(a.from, b.from) - 1e-9);
  // Their relative velocity is linear in time until the first of them stands, and falls from then on.
  const auto closing = [&](double count) { return distance(a.velocity_after(count), b.velocity_after(count)); };
  const double first_stands = std::min(a.steps, b.steps);
  const double stride = a.dt * std::max({closing(0), closing(std::max(first_stands - 1, 0.0)), closing(first_stands)});
  const double last = std::max(a.steps, b.steps);
  double count = 0;
  while (true) {
    const double gap = distance(a.position_after(count), b.position_after(count)) - allowed;
    if (gap < 0) return false;
    if (gap >= stride * (last - count)) return true;
    count += std::max(1.0, std::floor(gap / stride));
  }
}

void Inertia::regroup(const MotionStep& step, std::span<const int> members, double dt) {
  const Units& units = step.units;
  dt_ = dt;
  matters_ = std::ranges::any_of(members, [&](int unit) { return binds(units, unit); });
  if (!matters_) return;
  headings_.resize(units.size(), {1, 0});
  sharpest_turn_.resize(units.size());
  for (const int unit : members) {
    sharpest_turn_[unit] = direction_of(std::min(180.0, units.turn_rate[unit] * dt));
    if (units.velocity[unit] != Vec2{}) headings_[unit] = normalized(units.velocity[unit]);
  }
}

double Inertia::reaction_time(const Units& units, int unit) {
  return units.speed[unit] / (2 * units.acceleration[unit]) + 45 / units.turn_rate[unit];
}

void Inertia::anticipate(const MotionStep& step, int unit, PreferredVelocity& preferred) const {
  const Units& units = step.units;
  if (preferred.velocity == Vec2{}) return;
  const Mission& mission = step.missions[units.mission[unit]];
  const Vec2 position = units.position[unit];
  const double acceleration = units.acceleration[unit];
  const SteeringTarget target =
      units.steered_by[unit] ? units.steering_target[unit] : SteeringTarget{units.slot[unit], {}};
  // A field tells what is left in a measure of its own, which may count weights, and a diagonal as two steps.
  const double overstated =
      preferred.course == Course::field ? std::numbers::sqrt2 * mission.view->heaviest_weight() : 1;
  const double room = std::max(distance(position, target.position), preferred.remaining / overstated);
  const Vec2 carried = preferred.course == Course::direct ? target.velocity : Vec2{};
  const double unhindered = length(preferred.velocity);
  const Vec2 velocity = carried + limited(preferred.velocity - carried, braking_speed(acceleration, dt_, room));

  double most = unhindered;
  // A marching formation halts at once when it arrives.
  if (const Vec2 to_slot = units.slot[unit] - position; units.has_slot[unit] && dot(carried, to_slot) > 0)
    most = std::min(most, braking_speed(acceleration, dt_, std::max(length(to_slot), units.radius[unit])));
  // The circle on which it turns must pass inside a target at rest.
  if (const double sine = std::abs(cross(headings_[unit], normalized(velocity))); sine > 0 && carried == Vec2{})
    most = std::min(most, kPlannedShare * radians(units.turn_rate[unit]) * room / (2 * sine));
  if (mission.movement.terrain_slows && !mission.view->uniform() && acceleration != kNoLimit) {
    const double speed = length(units.velocity[unit]);
    const double reach = square(speed) / (2 * kPlannedShare * acceleration) + speed * dt_ + kMudSampledEvery;
    const double spacing = std::max(kMudSampledEvery, reach / kMostMudSamples);
    for (int sample = 0; sample * spacing < reach; ++sample) {
      const double drag = terrain_drag(step, mission, position + headings_[unit] * ((sample + 1) * spacing));
      most = std::min(most, braking_speed(acceleration, dt_, sample * spacing, units.speed[unit] / drag));
    }
  }
  preferred.velocity = limited(velocity, most);
  preferred.speed = length(preferred.velocity);
}

Inertia::Halt Inertia::halt_of(const Units& units, int unit, Vec2 velocity) const {
  return {units.position[unit], velocity, units.acceleration[unit], dt_};
}

Vec2 Inertia::turned_toward(const Units& units, int unit, Vec2 wanted) const {
  const Vec2 heading = headings_[unit];
  const Vec2 way = normalized(wanted);
  if (way == Vec2{}) return heading;
  const Vec2 turn = sharpest_turn_[unit];
  if (units.turn_rate[unit] * dt_ >= 180 || dot(heading, way) >= turn.x) return way;
  return normalized(rotated(heading, {turn.x, cross(heading, way) < 0 ? -turn.y : turn.y}));
}

Vec2 Inertia::reachable(const Units& units, int unit, Vec2 wanted) const {
  const Vec2 velocity = units.velocity[unit];
  const double most = units.acceleration[unit] * dt_;
  const Vec2 pushed = distance(wanted, velocity) <= most ? wanted : velocity + limited(wanted - velocity, most);
  const Vec2 heading = turned_toward(units, unit, pushed);
  if (pushed == Vec2{} || heading == normalized(pushed)) return pushed;

  // It turns as fast as it can. The rest of the turn carries it sideways, which may be by its radius at most.
  const double cosine = std::clamp(dot(heading, normalized(wanted)), 0.0, 1 - 1e-9);
  const double tight = radians(units.turn_rate[unit]) * units.radius[unit] / (1 - cosine);
  const double along = dot(velocity, heading);
  const double slack = std::sqrt(std::max(square(most) - square(cross(velocity, heading)), 0.0));
  return heading * std::max(0.0, std::clamp(std::min(length(wanted) * cosine, tight), along - slack, along + slack));
}

template <class Clear>
Vec2 Inertia::choose(const MotionStep& step, int unit, Vec2 wanted, const Clear& clear_of_units) {
  const Units& units = step.units;
  const TerrainView& view = *step.missions[units.mission[unit]].view;
  const Vec2 position = units.position[unit];
  const bool bound = binds(units, unit);
  const double radius = view.wall_distance(position, units.radius[unit]);
  if (bound) wanted = along_walls(view, position, units.radius[unit], wanted, dt_);

  const auto safe = [&](Vec2 velocity) {
    const Halt halt = halt_of(units, unit, velocity);
    const Vec2 end = halt.position_after(halt.steps);
    const bool minds_walls = bound && wall_may_be_within(view, position, radius + distance(position, end));
    return (!minds_walls || view.in_sight(position, end, radius)) && clear_of_units(halt);
  };
  const auto first_safe = [&] {
    if (const Vec2 best = reachable(units, unit, wanted); wanted != Vec2{} && safe(best)) return best;
    const Halt braking = halt_of(units, unit, units.velocity[unit]);
    for (const Vec2 factor : kSecondChoices) {
      // Only momentum is a reason to leave the line that avoidance chose.
      if (wanted == Vec2{} || (factor.y != 0 && braking.steps <= 2)) continue;
      if (const Vec2 other = reachable(units, unit, rotated(wanted, factor)); safe(other)) return other;
    }
    return braking.velocity_after(1);
  };
  const Vec2 velocity = first_safe();
  headings_[unit] = velocity != Vec2{} ? normalized(velocity) : turned_toward(units, unit, wanted);
  return velocity;
}

Vec2 Inertia::follow(const MotionStep& step, int unit, Vec2 wanted) {
  return binds(step.units, unit) ? choose(step, unit, wanted, [](const Halt&) { return true; }) : wanted;
}

// Units choose in turn. Each keeps clear of the halts of those before it, and of the others' braking from now on.
void Inertia::follow_together(const MotionStep& step, std::span<const int> crowd, std::span<Vec2> wanted, double core) {
  if (wanted.empty()) return;
  const Units& units = step.units;
  halts_.resize(crowd.size());
  double reach = 0;
  for (std::size_t place = 0; place < crowd.size(); ++place) {
    const int unit = crowd[place];
    const bool moves = place < wanted.size();
    const Halt onward = halt_of(units, unit, moves ? units.velocity[unit] : Vec2{});
    halts_[place] = halt_of(units, unit, onward.velocity_after(1));
    const double speed = length(onward.velocity);
    const double fastest = std::min(std::max(speed, moves ? length(wanted[place]) : 0),  //
                                    speed + units.acceleration[unit] * dt_);
    reach = std::max(reach, units.radius[unit] + fastest * (dt_ + fastest / (2 * units.acceleration[unit])));
  }

  const TerrainView& map = *step.missions[units.mission[crowd.front()]].view;
  const auto side = static_cast<std::size_t>(2 * std::sqrt(crowd.size()));
  const BucketScale columns(0, map.width(), 2 * reach, side);
  const BucketScale rows(0, map.height(), 2 * reach, side);
  places_.resize(crowd.size());
  std::iota(places_.begin(), places_.end(), 0);
  squares_.sort(places_, columns.count() * rows.count(), [&](int place) {
    const int bucket = rows.of(halts_[place].from.y) * columns.count() + columns.of(halts_[place].from.x);
    return BucketRange{bucket, bucket};
  });

  for (int place = 0; place < std::ssize(wanted); ++place) {
    const int unit = crowd[place];
    if (wanted[place] == Vec2{} && units.velocity[unit] == Vec2{}) continue;
    const Vec2 at = units.position[unit];
    near_.clear();
    for (int row = std::max(rows.of(at.y) - 1, 0); row <= std::min(rows.of(at.y) + 1, rows.count() - 1); ++row) {
      const int last = std::min(columns.of(at.x) + 1, columns.count() - 1);
      for (int column = std::max(columns.of(at.x) - 1, 0); column <= last; ++column) {
        for (const int other : squares_[row * columns.count() + column]) {
          const bool in_reach = length_squared(halts_[other].from - at) < square(2 * reach);
          if (in_reach && other != place && (binds(units, unit) || binds(units, crowd[other]))) near_.push_back(other);
        }
      }
    }
    wanted[place] = choose(step, unit, wanted[place], [&](const Halt& halt) {
      return std::ranges::all_of(near_, [&](int other) {
        return stay_apart(halt, halts_[other], core * (units.radius[unit] + units.radius[crowd[other]]));
      });
    });
    halts_[place] = halt_of(units, unit, wanted[place]);
  }
}

}  // namespace muster
