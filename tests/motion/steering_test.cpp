#include "motion/walk.hpp"
#include "support/catch.hpp"

namespace muster::test {
namespace {

double mean_gap_to_nearest(const std::vector<Vec2>& points) {
  double sum = 0;
  for (const Vec2& point : points) {
    double nearest = 1e9;
    for (const Vec2& other : points) nearest = &other == &point ? nearest : std::min(nearest, distance(point, other));
    sum += nearest;
  }
  return sum / static_cast<double>(points.size());
}

}  // namespace

TEST_CASE("steering eases into its speed by responsiveness times dt") {
  Walk walk(Grid(40, 5), "steering");
  walk.tactics.movement.responsiveness = 4;
  walk.send_one({2.5, 2.5}, {37.5, 2.5});
  const Outcome outcome(walk.scenario);
  for (int tick = 1; tick < 20; ++tick) {
    const double speed = (outcome.frames[tick][0].x - outcome.frames[tick - 1][0].x) / 0.05;
    REQUIRE(speed == Approx(3 * (1 - std::pow(0.8, tick))));
  }
  CHECK(outcome.settled);
}

TEST_CASE("steering keeps a cell's direction until it is time to reread") {
  Walk walk(Grid(40, 12), "steering");
  walk.tactics.movement.responsiveness = 20;
  walk.tactics.movement.direct_distance = 0;
  walk.tactics.movement.reread_ticks = 40;
  walk.tactics.navigation.method = "bfs";
  walk.send_one({2.5, 3.5}, {37.5, 4.5});
  const Outcome outcome(walk.scenario);
  // One diagonal step would do, but the unit holds that heading for 40 steps of 0.15.
  CHECK(outcome.frames[40][0].y == Approx(3.5 + 6 / std::sqrt(2.0)));
  CHECK(outcome.frames[41][0].y < outcome.frames[40][0].y);
  CHECK(outcome.settled);
}

TEST_CASE("every free model and navigator brings a crowd through a door and to rest") {
  Walk walk(door_map(2), GENERATE("steering", "flocking", "orca"));
  walk.tactics.navigation.method = GENERATE("dijkstra", "bfs", "gradient8", "gradient16", "eikonal", "astar");
  INFO(walk.tactics.movement.model << " on " << walk.tactics.navigation.method);
  walk.send_crowd(20, {5, 4}, {34, 4});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.settled);
  CHECK(outcome.wall_depth < 1e-5);
  if (walk.tactics.movement.model == "steering") CHECK(outcome.overlap > 0.5);
  if (walk.tactics.movement.model == "orca") CHECK(outcome.overlap < 0.06);
}

TEST_CASE("a unit that crosses four cells a tick never jumps a thin wall") {
  Grid map(30, 20);
  map.fill({15, 0, 1, 16}, Tile::of_weight(kWallWeight));
  Walk walk(map, GENERATE("steering", "orca"));
  walk.scenario.dt = 0.1;
  walk.add_type("jet", 0.35, 40);
  walk.send_one({13.5, 2.5}, {17.5, 2.5}, "jet");
  const Outcome outcome(walk.scenario);
  CHECK(outcome.settled);
  for (std::size_t tick = 1; tick < outcome.frames.size(); ++tick) {
    const Vec2 from = outcome.frames[tick - 1][0];
    const Vec2 to = outcome.frames[tick][0];
    if (from.x < 15.5 && to.x >= 15.5) CHECK(from.y + (to.y - from.y) * (15.5 - from.x) / (to.x - from.x) > 16);
  }
}

TEST_CASE("separation spreads a flock and cohesion draws it in") {
  const auto gap_with = [](double separation, double cohesion) {
    Walk walk(Grid(120, 40), "flocking");
    walk.tactics.movement.separation = separation;
    walk.tactics.movement.cohesion = cohesion;
    walk.scenario.ticks = 200;
    walk.send_crowd(30, {8, 20}, {110, 20});
    return mean_gap_to_nearest(Outcome(walk.scenario).frames.back());
  };
  CHECK(gap_with(2, 0) > gap_with(0, 0) + 0.05);
  CHECK(gap_with(0, 0.5) < gap_with(0, 0) - 0.2);
}

TEST_CASE("alignment holds a fast unit back beside a slow mate") {
  const auto lead_with = [](double alignment) {
    Walk walk(Grid(120, 10), "flocking");
    walk.tactics.movement.alignment = alignment;
    walk.tactics.movement.cohesion = 0;
    walk.scenario.ticks = 20;
    walk.add_type("slow", 0.35, 2);
    Group& group = walk.send_crowd(2, {5, 5}, {110, 5});
    group.count.reset();
    group.units = {{"default", 1}, {"slow", 1}};
    return Outcome(walk.scenario).travelled(0);
  };
  CHECK(lead_with(2) < 0.9 * lead_with(0));
}

TEST_CASE("group speed holds the fast to the slowest, and boosts only who lags") {
  const auto speeds_with = [](const char* group_speed) {
    Walk walk(Grid(120, 20), "steering");
    walk.tactics.movement.group_speed = group_speed;
    walk.scenario.ticks = 40;
    walk.add_type("slow", 0.35, 2);
    Spawn spawn;
    spawn.positions = {{5.5, 9.5}, {25.5, 10.5}};
    walk.send(spawn, std::nullopt, {110, 10}).units = {{"default", 1}, {"slow", 1}};
    const Outcome outcome(walk.scenario);
    return std::pair(length(outcome.units.velocity[0]), length(outcome.units.velocity[1]));
  };
  CHECK(speeds_with("own").first == Approx(3).epsilon(0.02));
  CHECK(speeds_with("slowest").first == Approx(2).epsilon(0.02));
  CHECK(speeds_with("slowest_boost").first == Approx(2.5).epsilon(0.02));
  CHECK(speeds_with("slowest_boost").second == Approx(2).epsilon(0.02));
}

TEST_CASE("a unit that keeps to its field walks within 1% of the straight line on eikonal, and not on dijkstra") {
  const auto excess_with = [](const char* method, Vec2 goal) {
    Walk walk(Grid(100, 100));
    walk.tactics.navigation.method = method;
    walk.tactics.movement.direct_distance = 8;
    walk.send_one({5.5, 5.5}, goal);
    return Outcome(walk.scenario).travelled(0) / distance({5.5, 5.5}, goal) - 1;
  };
  for (const double y : {10.5, 25.5, 42.5, 70.5, 95.5}) CHECK(excess_with("eikonal", {95.5, y}) < 0.01);
  CHECK(excess_with("dijkstra", {95.5, 42.5}) > 0.04);
}

TEST_CASE("astar serves its cap of searches a tick, and a commander searches for all") {
  Walk walk(door_map(3));
  walk.tactics.navigation.method = "astar";
  walk.tactics.navigation.commander = GENERATE(false, true);
  walk.tactics.navigation.searches_per_tick = 2;
  walk.send_crowd(12, {5, 4}, {34, 4});
  CHECK(Outcome(walk.scenario).settled);
  walk.scenario.ticks = 3;
  const Outcome outcome(walk.scenario);
  const auto moving = std::ranges::count_if(outcome.units.velocity, [](Vec2 v) { return length(v) > 0.5; });
  if (walk.tactics.navigation.commander) {
    CHECK(outcome.tally.searches == 1);
    CHECK(moving == 12);
  } else {
    CHECK(outcome.tally.searches == 6);
  }
}

TEST_CASE("a unit walks round heavy ground rather than cut across it") {
  Grid map(20, 15);
  map.fill({7, 3, 6, 9}, Tile::of_weight(9));
  Walk walk(map);
  walk.tactics.navigation.method = GENERATE("dijkstra", "astar");
  walk.tactics.movement.direct_distance = 100;
  walk.send_one({3.5, 7.5}, {16.5, 7.5});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.settled);
  CHECK(outcome.travelled(0) > 16);
}

TEST_CASE("swapping slots shortens a poor assignment and keeps the set of slots") {
  Walk walk(Grid(40, 21));
  walk.tactics.assignment.algorithm = "in_order";
  walk.send_crowd(64, {8, 10}, {30, 10});
  const Outcome kept(walk.scenario);
  walk.scenario.orders[0].tactics.assignment.reassign = "swap";
  const Outcome swapped(walk.scenario);
  CHECK(swapped.settled);
  CHECK(swapped.units.slot != kept.units.slot);
  CHECK(std::ranges::is_permutation(swapped.units.slot, kept.units.slot));
  CHECK(swapped.frames.size() < kept.frames.size());
}

}  // namespace muster::test
