#include <numbers>

#include "motion/walk.hpp"
#include "muster/base/random.hpp"
#include "support/catch.hpp"

namespace muster::test {
namespace {

/// The most that any unit of a type did, from its positions alone.
struct Exertion {
  Exertion(const Outcome& outcome, int type, double dt) {
    for (std::size_t unit = 0; unit < outcome.units.size(); ++unit) {
      if (outcome.units.type[unit] != type) continue;
      Vec2 before;
      Vec2 heading = {1, 0};
      double since_heading = 0;
      for (std::size_t tick = 1; tick < outcome.frames.size(); ++tick) {
        const Vec2 velocity = (outcome.frames[tick][unit] - outcome.frames[tick - 1][unit]) / dt;
        acceleration = std::max(acceleration, distance(velocity, before) / dt);
        before = velocity;
        since_heading += dt;
        if (length(velocity) < 0.01) continue;
        const double turn = std::abs(std::atan2(cross(heading, velocity), dot(heading, velocity)));
        turn_rate = std::max(turn_rate, turn * 180 / std::numbers::pi / std::exchange(since_heading, 0));
        heading = velocity;
      }
    }
  }

  double acceleration = 0;
  double turn_rate = 0;
};

void require_within_limits(const Outcome& outcome, const Scenario& scenario) {
  REQUIRE(outcome.settled);
  REQUIRE(outcome.wall_depth < 1e-5);
  REQUIRE(outcome.speed_share < 1.001);
  for (int index = 0; index < std::ssize(scenario.unit_types); ++index) {
    const UnitType& type = scenario.unit_types[index];
    const Exertion exertion(outcome, index, scenario.dt);
    REQUIRE(exertion.acceleration <= 1.01 * type.acceleration.value_or(kNoLimit));
    REQUIRE(exertion.turn_rate <= 1.01 * type.turn_rate.value_or(kNoLimit));
  }
}

double seconds_of(const Outcome& outcome, const Scenario& scenario) {
  return static_cast<double>(outcome.frames.size() - 1) * scenario.dt;
}

}  // namespace

TEST_CASE("a heavy unit takes the time that speeding up and braking need, and does not overshoot") {
  Walk walk(Grid(50, 11), GENERATE("orca", "steering", "flocking"));
  walk.scenario.unit_types[0].acceleration = 0.5;
  walk.send_one({4.5, 5.5}, {40.5, 5.5});
  const Outcome outcome(walk.scenario);
  require_within_limits(outcome, walk.scenario);
  // 36 cells at 3 take 12 s, and each ramp of 6 s loses 3.
  CHECK(seconds_of(outcome, walk.scenario) == Approx(18.4).margin(0.7));
  CHECK(outcome.travelled(0) < 36.05);
}

TEST_CASE("a unit that turns slowly reaches a slot on any side without circling it") {
  Walk walk(Grid(30, 30), GENERATE("orca", "steering"));
  walk.scenario.unit_types[0].turn_rate = GENERATE(15, 120);
  walk.scenario.unit_types[0].acceleration = GENERATE(std::optional<double>(), std::optional<double>(1));
  const Vec2 trip = GENERATE(Vec2{0, 1}, Vec2{1, -1}, Vec2{-1, 0}, Vec2{-8, 3});
  walk.send_one({15, 15}, Vec2{15, 15} + trip);
  const Outcome outcome(walk.scenario);
  require_within_limits(outcome, walk.scenario);
  CHECK(outcome.travelled(0) < length(trip) + 1);
}

TEST_CASE("crowds with random limits pass a door within them, without overlap") {
  const int seed = GENERATE(range(0, 12));
  Random random(seed, "limits");
  Walk walk(door_map(3 + seed % 3), seed % 4 == 3 ? "flocking" : "orca");
  walk.scenario.seed = seed;
  walk.scenario.ticks = 8000;
  UnitType& tank = walk.add_type("tank", random.uniform(0.3, 0.6), random.uniform(2, 4));
  if (seed % 3 != 0) tank.acceleration = random.uniform(0.7, 6);
  if (seed % 3 != 1) tank.turn_rate = random.uniform(45, 240);
  walk.send_crowd(12, {8, 6}, {32, 14}, "tank");
  walk.send_crowd(8, {32, 6}, {8, 14}, seed % 2 == 0 ? "default" : "tank");
  const Outcome outcome(walk.scenario);
  INFO("seed " << seed);
  require_within_limits(outcome, walk.scenario);
  if (walk.tactics.movement.model == "orca") CHECK(outcome.overlap < 0.0501);
}

TEST_CASE("terrain that slows divides a unit's speed by its weight") {
  Grid map(40, 5);
  map.fill({15, 0, 9, 5}, Tile::of_weight(4));
  Walk walk(map, GENERATE("orca", "steering", "flocking"));
  walk.scenario.unit_types[0].acceleration = GENERATE(std::optional<double>(), std::optional<double>(2));
  walk.tactics.movement.terrain_slows = true;
  walk.send_one({2.5, 2.5}, {37.5, 2.5});
  const Outcome outcome(walk.scenario);
  require_within_limits(outcome, walk.scenario);
  const auto in_mud = [](const auto& at) { return at[0].x >= 15 && at[0].x < 24; };
  // 9 cells at 3/4.
  CHECK(static_cast<double>(std::ranges::count_if(outcome.frames, in_mud)) * walk.scenario.dt ==
        Approx(12).margin(0.25));
}

}  // namespace muster::test
