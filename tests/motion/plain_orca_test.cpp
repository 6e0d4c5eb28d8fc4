#include <algorithm>

#include "motion/walk.hpp"
#include "muster/base/random.hpp"
#include "muster/motion/free/orca/orca_kernels.hpp"
#include "support/catch.hpp"

namespace muster::test {
namespace {

constexpr double kHorizon = 2;
constexpr double kTopSpeed = 2;

struct Disc {
  Vec2 position;
  Vec2 velocity;
  double radius = 0.5;
};

/// The velocity that the kernel gives the first disc.
Vec2 plain_velocity(const std::vector<Disc>& discs, Vec2 preferred) {
  std::vector<Body> bodies(kBlockSize, Body{.x = -1e6F, .y = -1e6F, .radius = 1});
  const auto single = [](double value) { return static_cast<float>(value); };
  for (std::size_t i = 0; i < discs.size(); ++i) {
    const Disc& disc = discs[i];
    bodies[i] = {.x = single(disc.position.x),
                 .y = single(disc.position.y),
                 .radius = single(disc.radius),
                 .velocity_x = single(disc.velocity.x),
                 .velocity_y = single(disc.velocity.y),
                 .preferred_x = single(preferred.x),
                 .preferred_y = single(preferred.y),
                 .top_speed = single(kTopSpeed),
                 .inverse_horizon = single(1 / kHorizon)};
  }
  OrcaBlock block;
  block.rules = AvoidanceRules(rules_in_force({.plain = true}));
  block.bodies = bodies.data();
  block.inverse_dt = 10;
  block.neighbours.count = static_cast<int>(discs.size()) - 1;
  for (int k = 0; k < block.neighbours.count; ++k) block.neighbours.places[k] = {k + 1, 1, 2, 3, 4, 5, 6, 7};
  OrcaResult result;
  solve_orca(block, true, result);
  return {result.velocity_x[0], result.velocity_y[0]};
}

struct HalfPlane {
  Vec2 point;
  Vec2 normal;
  double violation(Vec2 velocity) const { return dot(point - velocity, normal); }
};

// The paper's equations 5 and 6 by search. The velocity obstacle is convex, so the least change that leaves or reaches
// it lies along the normal whose supporting line is nearest. It is bounded only along normals that face the origin.
HalfPlane half_plane_by_search(const Disc& own, const Disc& other) {
  const Vec2 offset = other.position - own.position;
  const double touching = own.radius + other.radius;
  const double widest = std::acos(touching / length(offset));
  double least = 1e9;
  Vec2 normal;
  for (int i = -1000; i <= 1000; ++i) {
    const double angle = std::atan2(-offset.y, -offset.x) + widest * i / 1000;
    const Vec2 way = {std::cos(angle), std::sin(angle)};
    const double change = (dot(offset, way) + touching) / kHorizon - dot(own.velocity - other.velocity, way);
    if (change < least) std::tie(least, normal) = std::pair(change, way);
  }
  return {own.velocity + normal * (least / 2), normal};
}

}  // namespace

TEST_CASE("plain orca takes half of the least change that leaves the velocity obstacle") {
  // 5 apart with summed radii of 1, they may close by 4 in 2 s. They close at 2.2, so each gives up 0.1.
  const Vec2 braked = plain_velocity({{{10, 10}, {1.1, 0}}, {{15, 10}, {-1.1, 0}}}, {1.1, 0});
  CHECK(distance(braked, {1, 0}) < 1e-4);
  // A 3-4-5 cone: its leg runs along (0.8, 0.6), and the relative velocity (4, 2) lies 0.8 inside it.
  const Vec2 swerved = plain_velocity({{{10, 10}, {1, 0}, 1.5}, {{15, 10}, {-3, -2}, 1.5}}, {1, 0});
  CHECK(distance(swerved, Vec2{1, 0} + Vec2{-0.6, 0.8} * 0.4) < 1e-4);
}

TEST_CASE("plain orca picks the best velocity of a search over all, also where none is allowed") {
  Random random(1, "plain orca");
  const auto within = [&](double reach) { return Vec2{random.uniform(-reach, reach), random.uniform(-reach, reach)}; };
  int crowded = 0;
  int hindered = 0;
  for (int trial = 0; trial < 120; ++trial) {
    std::vector<Disc> discs = {{{10, 10}, within(1.4)}};
    std::vector<HalfPlane> planes;
    while (std::ssize(planes) <= trial % 7) {
      const Disc other = {Vec2{10, 10} + within(2), within(1.4), random.uniform(0.3, 0.8)};
      if (distance(other.position, discs[0].position) < 0.52 + other.radius) continue;
      discs.push_back(other);
      planes.push_back(half_plane_by_search(discs[0], other));
    }
    const auto worst = [&](Vec2 velocity) {
      double most = 0;
      for (const HalfPlane& plane : planes) most = std::max(most, plane.violation(velocity));
      return most;
    };
    const Vec2 preferred = within(1.4);
    std::pair best(1e9, 1e9);
    for (int i = 0; i < 81 * 81; ++i) {
      const int row = i / 81;
      const Vec2 velocity = limited(Vec2{i % 81 - 40.0, row - 40.0} * (kTopSpeed / 40), kTopSpeed);
      best = std::min(best, {worst(velocity), distance(velocity, preferred)});
    }
    const Vec2 found = plain_velocity(discs, preferred);
    INFO("trial " << trial);
    REQUIRE(length(found) < kTopSpeed + 1e-4);
    REQUIRE(worst(found) < best.first + 0.005);
    if (best.first == 0) REQUIRE(distance(found, preferred) < best.second + 0.005);
    crowded += best.first > 0.05 ? 1 : 0;
    hindered += best.first == 0 && best.second > 0.1 ? 1 : 0;
  }
  CHECK(crowded >= 10);
  CHECK(hindered >= 10);
}

TEST_CASE("each rule of orca changes how a crowd moves, and all of them off is plain") {
  const auto frames_with = [](const OrcaConfig& rules) {
    Walk walk(door_map(1));
    walk.scenario.ticks = 400;
    walk.tactics.movement.orca = rules;
    walk.tactics.movement.knots = false;
    walk.send_crowd(12, {15, 10}, {26, 10});
    walk.send_crowd(12, {25, 10}, {14, 10});
    return Outcome(walk.scenario).frames;
  };
  const auto usual = frames_with({});
  OrcaConfig all_off;
  for (bool OrcaConfig::*rule : kOrcaRules) {
    OrcaConfig one_off;
    one_off.*rule = all_off.*rule = false;
    CHECK((frames_with(one_off) != usual));
  }
  CHECK((frames_with(all_off) == frames_with({.plain = true})));
}

TEST_CASE("groups side by side each keep their own rules") {
  const auto trail_of_first = [](bool first_plain, bool second_plain) {
    Walk walk(Grid(24, 30));
    walk.scenario.stop = "ticks";
    walk.scenario.ticks = 100;
    for (const auto& [plain, y] : {std::pair(first_plain, 5.5), std::pair(second_plain, 20.5)}) {
      walk.tactics.movement.orca.plain = plain;
      walk.send_one({4.5, y}, {19.5, y});
      walk.send_one({19.5, y + 0.1}, {4.5, y + 0.1});
    }
    return Outcome(walk.scenario).units.position[0];
  };
  CHECK(trail_of_first(true, false) == trail_of_first(true, true));
  CHECK(trail_of_first(false, true) == trail_of_first(false, false));
  CHECK(trail_of_first(true, true) != trail_of_first(false, false));
}

}  // namespace muster::test
