#include <hwy/targets.h>

#include "motion/walk.hpp"
#include "support/catch.hpp"

namespace muster::test {
namespace {

void require_clean_arrival(const Outcome& outcome) {
  REQUIRE(outcome.settled);
  REQUIRE(outcome.overlap < 0.06);
  REQUIRE(outcome.wall_depth < 1e-5);
  REQUIRE(outcome.speed_share < 1.001);
}

}  // namespace

TEST_CASE("two units that meet dead centre each keep to their right and share the detour") {
  Walk walk(Grid(24, 11));
  walk.send_one({4.5, 5.5}, {19.5, 5.5});
  walk.send_one({19.5, 5.5}, {4.5, 5.5});
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  const auto abreast = std::ranges::find_if(outcome.frames, [](const auto& at) { return at[0].x >= at[1].x; });
  CHECK((*abreast)[0].y - 5.5 == Approx(0.35).margin(0.05));
  CHECK((*abreast)[1].y - 5.5 == Approx(-0.35).margin(0.05));
  CHECK(outcome.travelled(0) < 15.2);
}

TEST_CASE("crowds pass a door one unit wide from both sides") {
  Walk walk(door_map(1));
  walk.scenario.seed = GENERATE(1, 2, 3);
  walk.send_crowd(30, {8, 10}, {32, 10});
  walk.send_crowd(30, {32, 10}, {8, 10});
  require_clean_arrival(Outcome(walk.scenario));
}

TEST_CASE("a unit that has arrived in a corridor is pushed out of it and returns") {
  Walk walk(grid_from_rows({"....########....",  //
                            "................",  //
                            "....########...."}));
  walk.send_one({7.5, 1.5}, {7.5, 1.5});
  walk.send_one({0.5, 1.5}, {15.5, 1.5});
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  CHECK(outcome.travelled(0) > 8);
}

TEST_CASE("a unit that has arrived in the corner of a bend makes way") {
  Walk walk(grid_from_rows({"#####...",  //
                            "#.......",  //
                            "#.###...",  //
                            "#.######",  //
                            "...#####"}));
  walk.send_one({1.5, 1.5}, {1.5, 1.5});
  walk.send_one({0.5, 4.5}, {7.5, 0.5});
  require_clean_arrival(Outcome(walk.scenario));
}

TEST_CASE("two units that lock each other in the corner of a bend come free") {
  Walk walk(grid_from_rows({"#####...",  //
                            "#####...",  //
                            "...##.##",  //
                            "......##",  //
                            "...#####"}));
  walk.send_one({5.04, 3.36}, {6.5, 0.5});
  walk.send_one({5.64, 3.64}, {0.5, 2.5});
  require_clean_arrival(Outcome(walk.scenario));
}

TEST_CASE("a unit backs out of a dead end to let another leave it") {
  Walk walk(grid_from_rows({"......#####",  //
                            "..........#",  //
                            "......#####"}));
  walk.send_one({6.5, 1.5}, {9.5, 1.5});
  walk.send_one({9.5, 1.5}, {0.5, 0.5});
  require_clean_arrival(Outcome(walk.scenario));
}

TEST_CASE("two units in each other's slots at the mouth of a dead end change places") {
  Walk walk(grid_from_rows({"......####",  //
                            "......####",  //
                            ".........#",  //
                            "......####",  //
                            "......####"}));
  walk.send_one({6.5, 2.5}, {8.5, 2.5});
  walk.send_one({8.5, 2.5}, {6.5, 2.5});
  require_clean_arrival(Outcome(walk.scenario));
}

TEST_CASE("two units whose slots lie in the wrong order go to a far fork to change places") {
  Walk walk(grid_from_rows({"##.#################",  //
                            "##.#################",  //
                            "....................",  //
                            "####################"}));
  walk.send_one({15.5, 2.5}, {18.5, 2.5});
  walk.send_one({18.5, 2.5}, {15.5, 2.5});
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  CHECK(outcome.frames.size() < 900);
}

TEST_CASE("a crowd passes a wide door without a halt, and faster for closing up") {
  const auto ticks_through = [](bool closing_up) {
    Grid map(80, 41);
    map.fill({30, 0, 1, 19}, Tile::of_weight(kWallWeight));
    map.fill({30, 22, 1, 19}, Tile::of_weight(kWallWeight));
    std::ptrdiff_t ticks = 0;
    for (int seed = 1; seed <= 4; ++seed) {
      Walk walk(map);
      walk.scenario.seed = seed;
      walk.tactics.movement.orca.closing_up = closing_up;
      walk.send_crowd(150, {19, 20.5}, {65, 20.5});
      const Outcome outcome(walk.scenario);
      require_clean_arrival(outcome);
      CHECK(outcome.overlap < 0.0501);
      std::vector<std::ptrdiff_t> through;
      for (const auto& frame : outcome.frames)
        through.push_back(std::ranges::count_if(frame, [](Vec2 at) { return at.x > 31; }));
      std::erase_if(through, [](std::ptrdiff_t count) { return count < 15 || count >= 135; });
      for (std::size_t tick = 40; tick < through.size(); ++tick) REQUIRE(through[tick] > through[tick - 40]);
      ticks += std::ssize(through);
    }
    return static_cast<double>(ticks);
  };
  CHECK(ticks_through(true) < 0.95 * ticks_through(false));
}

TEST_CASE("two crowds that meet in the open form lanes and pass in under twice the free time") {
  Walk walk(Grid(70, 40));
  walk.send_crowd(120, {20, 20}, {55, 20});
  walk.send_crowd(120, {50, 20}, {15, 20});
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  walk.scenario.groups.pop_back();
  walk.scenario.orders.pop_back();
  CHECK(outcome.frames.size() < 2 * Outcome(walk.scenario).frames.size());
}

TEST_CASE("units enter ranks closer than their own width, which then stay at rest") {
  Walk walk(Grid(40, 21));
  walk.tactics.formation.spacing = 1.0;
  walk.tactics.assignment.algorithm = "in_order";
  walk.send_crowd(64, {8, 10}, {30, 10});
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  walk.scenario.stop = "ticks";
  walk.scenario.ticks = static_cast<int>(outcome.frames.size()) + 100;
  CHECK(Outcome(walk.scenario).frames.back() == outcome.frames.back());
}

TEST_CASE("a slot in a pocket on the way does not draw the whole group into it") {
  Grid map(60, 40);
  for (const Rect wall : {Rect{40, 14, 1, 13}, Rect{32, 14, 8, 1}, Rect{32, 26, 8, 1}})
    map.fill(wall, Tile::of_weight(kWallWeight));
  Walk walk(map);
  walk.tactics.formation.shape = "custom";
  walk.tactics.formation.fitting = "walls";
  walk.tactics.formation.slots = {{-11, 0}};
  for (int i = 0; i < 9; ++i) walk.tactics.formation.slots.push_back({0, 1.5 * (i - 4)});
  walk.send_crowd(10, {5, 20}, {49, 20});
  walk.scenario.orders[0].facing = 0;
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  const auto in_pocket = [](Vec2 at) { return at.x > 34 && at.x < 40 && at.y > 15 && at.y < 26; };
  std::ptrdiff_t most = 0;
  for (const auto& frame : outcome.frames) most = std::max(most, std::ranges::count_if(frame, in_pocket));
  CHECK(most == 1);
}

TEST_CASE("large units get through a crowd of small ones") {
  Walk walk(door_map(5));
  walk.add_type("tank", 1.4, 2);
  walk.send_crowd(3, {6, 10}, {33, 10}, "tank");
  walk.send_crowd(70, {32, 10}, {8, 10});
  require_clean_arrival(Outcome(walk.scenario));
}

TEST_CASE("units spawned on one point come apart and arrive") {
  Walk walk(Grid(30, 20));
  Spawn spawn;
  spawn.positions.assign(40, {5.5, 10.5});
  walk.send(spawn, std::nullopt, {20, 10});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.settled);
  CHECK(outcome.wall_depth < 1e-5);
}

TEST_CASE("a ghost walks straight through, and nobody dodges it") {
  Walk walk(Grid(24, 11));
  walk.add_type("harvester", 0.35, 3).ghost = true;
  walk.send_one({4.5, 5.5}, {19.5, 5.5}, "harvester");
  walk.send_one({19.5, 5.5}, {4.5, 5.5});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.settled);
  CHECK(outcome.overlap > 0.7);
  CHECK(outcome.travelled(0) + outcome.travelled(1) == Approx(30).margin(0.02));
}

TEST_CASE("orca takes the whole detour round a unit of another model") {
  Walk walk(Grid(24, 11));
  walk.send_one({4.5, 5.5}, {19.5, 5.5});
  walk.tactics.movement.model = "steering";
  walk.send_one({19.5, 5.5}, {4.5, 5.5});
  const Outcome outcome(walk.scenario);
  require_clean_arrival(outcome);
  CHECK(std::ranges::all_of(outcome.frames, [](const auto& at) { return at[1].y == 5.5; }));
}

TEST_CASE("a unit that holds its ground or has no speed is never moved") {
  const bool holds = GENERATE(true, false);
  Walk walk(door_map(3));
  walk.add_type("gun", 0.35, holds ? 3 : 0);
  walk.send_one({20, 10.5}, {20, 10.5}, "gun");
  if (holds) walk.scenario.orders[0].stance = "hold";
  walk.send_crowd(40, {8, 10}, {32, 10});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.travelled(0) == 0);
  CHECK(outcome.overlap < 0.06);
  for (int unit = 1; unit <= 40; ++unit) CHECK(outcome.units.arrived(unit, walk.scenario.arrival_radius));
}

TEST_CASE("idle units make way and come back, unless their place has become a slot") {
  Walk walk(door_map(3));
  Group& idle = walk.scenario.groups.emplace_back();
  idle.name = "idle";
  idle.spawn.positions = {{20, 9.5}, {20, 10.5}, {20, 11.5}, {21.5, 10}, {21.5, 11}, {32, 10}};
  walk.send_crowd(25, {8, 10}, {32, 10});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.frames.size() < 900);
  for (std::size_t unit = 0; unit < outcome.units.size(); ++unit) {
    CHECK((unit < 6 || outcome.units.arrived(unit, walk.scenario.arrival_radius)));
    if (unit < 5) CHECK(distance(outcome.frames.front()[unit], outcome.frames.back()[unit]) < 0.4);
  }
  CHECK(outcome.travelled(1) > 1);
}

TEST_CASE("every thread count and instruction set moves units by the same bits") {
  Grid map(90, 70);
  map.fill({43, 0, 2, 30}, Tile::of_weight(kWallWeight));
  Walk walk(map, GENERATE("orca", "flocking"));
  walk.add_type("other", GENERATE(0.35, 0.8), 4);
  walk.tactics.assignment.algorithm = "in_order";
  walk.scenario.ticks = 120;
  walk.send_crowd(1100, {25, 35}, {65, 35});
  walk.send_crowd(50, {55, 35}, {10, 35}, "other");
  const auto final_positions = [&](Execution execution) {
    Simulation simulation(walk.scenario, execution);
    while (!simulation.finished()) simulation.step();
    return std::pair(simulation.state().units.position, simulation.state().tally.motion.neighbours_tested);
  };
  const auto scalar = final_positions({.threads = 1, .simd = false});
  for (const auto target : {HWY_SSE4, HWY_AVX2, HWY_NEON}) {
    if ((hwy::SupportedTargets() & target) == 0) continue;
    hwy::SetSupportedTargetsForTest(target);
    const auto found = final_positions({.threads = 2, .simd = true});
    hwy::SetSupportedTargetsForTest(0);
    REQUIRE((found == scalar));
  }
}

}  // namespace muster::test
