#include "metrics/puppets.hpp"
#include "support/catch.hpp"

using namespace muster;
using test::Puppets;

TEST_CASE("a unit responds once it has gone a quarter of a cell towards its slot") {
  Puppets scene;
  for (const double y : {10, 20, 30, 40}) scene.add({10, y});
  scene.send({{30, 10}, {30, 20}, {30, 30}, {10.25, 40}});
  scene.step({{10.125, 10}, {9, 20}, {10, 31}});
  CHECK(scene.undefined("response_time"));
  scene.step({{10.25, 10}, {10, 20}, {10.5, 31}});  // The third is 63 degrees off its way.
  CHECK(scene.real("response_time") == Approx(2 * 0.05));
  scene.step({{11, 10}, {10.125, 20}, {11, 31}});
  scene.step();
  scene.step({{11, 10}, {11, 20}});
  scene.step();
  CHECK(scene.real("response_time") == Approx((2 + 5 + 3) * 0.05 / 3));
}

TEST_CASE("the wait for a response runs from the first order that was not answered") {
  Puppets scene;
  scene.add({10, 10});
  for (int order = 0; order < 3; ++order) {
    scene.send({{30, 10.0 + order}}, order);
    scene.step({{10 + 0.1 * (order + 1), 10}});
  }
  CHECK(scene.real("response_time") == Approx(3 * 0.05));
  scene.send({{2, 10}}, 3);
  scene.state.plans.back().delay_ticks = 1;
  for (const double x : {10.6, 10.7, 10.4, 10.0}) scene.step({{x, 10}});
  CHECK(scene.real("response_time") == Approx((3 + 1 + 4) * 0.05 / 2));
}

TEST_CASE("setting out round either end of a wall is a response, and backing away from it is not") {
  Grid map(64, 64);
  map.fill({12, 20, 1, 21}, Tile::of_weight(kWallWeight));
  Puppets scene(map);
  for (const double y : {27.5, 33.5, 25.5}) scene.add({10.5, y});
  scene.send({{20.5, 27.5}, {20.5, 33.5}, {20.5, 25.5}});
  scene.step({{10.5, 27}, {10.5, 34}, {10, 25.5}});
  for (int tick = 1; tick < 10; ++tick) scene.step();
  CHECK(scene.real("response_time") == Approx((1 + 1 + 10) * 0.05 / 3));
}

TEST_CASE("the distance left is that to the slots, and on from them to the goal") {
  Puppets scene;
  for (const double y : {10, 20, 30, 40}) scene.add({10, y});
  scene.step();
  CHECK(scene.undefined("distance_left"));
  scene.send({{13, 14}, {10.125, 20}, {50, 30}});
  scene.remove(2);
  scene.step();
  CHECK(scene.real("distance_left") == (5 + 0) / 2.0);
  scene.send({{13, 14}, {10.125, 20}}, 1);
  scene.state.plans.back().shortfall = 7;
  scene.step({{13, 13}});
  CHECK(scene.real("distance_left") == (8 + 7) / 2.0);
}

TEST_CASE("a bystander's push is the farthest that it got from its spot") {
  Puppets scene;
  scene.add({10, 10});
  scene.add({20, 10});
  scene.send({{40, 10}});
  scene.step({{18, 10}});
  CHECK(scene.real("bystander_push") == 0);
  scene.step({{20, 10}, {21.5, 12}});
  scene.step({{30, 10}, {20, 10}});
  CHECK(scene.real("bystander_push") == 2.5);
  scene.state.units.steered_by[1] = kByMarch;
  scene.step({{30, 10}, {20, 30}});
  CHECK(scene.real("bystander_push") == 2.5);
}

TEST_CASE("units under an order are bystanders from when all have arrived until the next") {
  Puppets scene;
  scene.add({10, 10});
  scene.add({20, 10});
  const auto rest = [&] {
    for (int tick = 0; tick < 16; ++tick) scene.step();
  };
  scene.send({{10, 10}, {30, 10}});
  rest();
  scene.step({{10, 13}});
  scene.step({{10, 10}, {30, 10}});
  rest();
  CHECK(scene.real("bystander_push") == 0);
  scene.step({{10, 11}});
  scene.send({{50, 10}, {50, 12}}, 1);
  scene.step({{20, 11}, {40, 10}});
  CHECK(scene.real("bystander_push") == 1);
}
