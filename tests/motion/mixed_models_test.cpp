#include "motion/walk.hpp"
#include "support/catch.hpp"

namespace muster::test {

TEST_CASE("crowds of two solid models pass a narrow door from both sides, and never run into each other") {
  const auto [one, other] =
      GENERATE(table<std::string, std::string>({{"orca", "tiles"}, {"orca", "pibt"}, {"tiles", "pibt"}}));
  CAPTURE(one, other);
  Walk walk(door_map(GENERATE(1, 2)), one);
  walk.scenario.seed = GENERATE(1, 2);
  walk.scenario.ticks = 6000;
  walk.send_crowd(10, {12, 10}, {32, 10});
  walk.tactics.movement.model = other;
  walk.send_crowd(10, {28, 10}, {8, 10});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.settled);
  CHECK(outcome.overlap < 0.06);
  CHECK(outcome.wall_depth < 1e-5);
}

TEST_CASE("a unit that stands in a door lets one of another model through, and comes back") {
  const std::string mover = GENERATE("orca", "tiles", "pibt");
  const std::string stander = GENERATE("steering", "orca", "tiles", "pibt");
  const bool ordered = GENERATE(true, false);
  CAPTURE(mover, stander, ordered);
  if (mover == stander) return;
  Walk walk(door_map(1), stander);
  walk.send_one({19.5, 10.5}, {19.5, 10.5});
  if (!ordered) walk.scenario.orders.clear();
  walk.tactics.movement.model = mover;
  walk.send_one({14.5, 10.5}, {30.5, 10.5});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.frames.size() < 600);
  CHECK(outcome.units.arrived(1, walk.scenario.arrival_radius));
  CHECK(distance(outcome.frames.back()[0], {19.5, 10.5}) < walk.scenario.arrival_radius);
}

TEST_CASE("a unit that holds a door makes way for no model") {
  Walk walk(door_map(1), "tiles");
  walk.scenario.ticks = 600;
  walk.send_one({19.5, 10.5}, {19.5, 10.5});
  walk.scenario.orders[0].stance = "hold";
  walk.tactics.movement.model = GENERATE("orca", "pibt");
  walk.send_one({14.5, 10.5}, {30.5, 10.5});
  const Outcome outcome(walk.scenario);
  CHECK(outcome.travelled(0) == 0);
  CHECK(outcome.frames.back()[1].x < 19);
}

}  // namespace muster::test
