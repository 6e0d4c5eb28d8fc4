#include <set>

#include <utility>
#include "metrics/puppets.hpp"
#include "muster/base/random.hpp"
#include "muster/metrics/detour.hpp"
#include "support/catch.hpp"

using namespace muster;
using test::Puppets;

TEST_CASE("every metric has a name of its own, a description and a value") {
  std::set<std::string_view> names;
  for (const Metric& metric : metric_table()) {
    CHECK(names.insert(metric.name).second);
    CHECK(metric.help.ends_with("."));
  }
  Puppets nobody;
  CHECK(nobody.values().size() == names.size());
  CHECK(nobody.undefined("settle_tick"));
  CHECK(nobody.undefined("tick_max_ms"));
  CHECK(nobody.undefined("assignment_gap"));
}

TEST_CASE("a formation settles when the last unit arrives for good") {
  Puppets scene;
  scene.add({10, 10});
  scene.add({20, 10});
  scene.send({{11, 10}, {22, 10}});
  scene.step({{11, 10}, {21, 10}});
  CHECK(scene.count("arrived") == 1);
  CHECK(scene.undefined("settle_tick"));
  scene.step({{11, 10}, {22, 10}});
  CHECK(scene.count("settle_tick") == 2);
  scene.step({{11, 10.5}});
  scene.step({{11, 10.125}});
  scene.step();
  CHECK(scene.count("settle_tick") == 4);
  CHECK(scene.count("arrived") == 2);
  CHECK(scene.real("mean_arrival_time") == Approx((4 + 2) * 0.05 / 2));
  CHECK(scene.real("total_distance") == Approx(1 + 0.5 + 0.375 + 2));
  CHECK(scene.real("planned_distance") == 3);
  CHECK(scene.real("planned_longest") == 2);
}

TEST_CASE("a removed unit no longer holds up settling") {
  Puppets scene;
  scene.add({10, 10});
  scene.add({20, 10});
  scene.send({{10, 10}, {40, 10}});
  scene.step();
  scene.step();
  scene.remove(1);
  scene.step();
  CHECK(scene.count("settle_tick") == 3);
  CHECK(scene.count("units") == 2);
  CHECK(scene.count("arrived") == 1);
}

TEST_CASE("arrival time and detour count from the last order") {
  Puppets scene;
  scene.scenario.orders.emplace_back().tick = 1;
  scene.scenario.orders.back().goal = {23, 14};
  scene.add({10, 10});
  scene.send({{30, 10}});
  scene.step({{20, 10}});
  scene.send({{23, 14}}, 1);
  scene.step({{23, 10}});
  scene.send({{23, 14}}, 1);
  scene.step({{23, 14}});
  CHECK(scene.real("mean_arrival_time") == Approx(0.1));
  CHECK(scene.real("detour_ratio") == Approx(7.0 / 5));
}

TEST_CASE("a queued order's clock starts when its turn comes") {
  Puppets scene;
  scene.scenario.orders.emplace_back().queued = true;
  scene.add({10, 10});
  scene.send({{10, 10}});
  for (int tick = 0; tick < 200; ++tick) scene.step();
  scene.send({{10.5, 10}}, 1);
  scene.step({{10.1, 10}});
  CHECK(scene.count("stuck") == 0);
  scene.step({{10.5, 10}});
  CHECK(scene.real("mean_arrival_time") == Approx(0.1));
}

TEST_CASE("going round a formation that keeps strangers out is a detour") {
  Puppets scene;
  scene.scenario.orders.emplace_back();
  Grid marked = scene.state.map;
  for (const Cell cell : marked.cells_under({18, 15, 4, 10})) marked.set(cell, Tile::of_weight(40));
  Mission& mission = scene.state.missions[0];
  mission.bare_view = std::exchange(mission.view, std::make_shared<TerrainView>(marked, "land", 0.35));
  scene.add({12, 20});
  scene.send({{28, 20}});
  scene.step({{20, 26}});
  scene.step({{28, 20}});
  CHECK(scene.real("detour_ratio") == Approx(20.0 / 16));
}

TEST_CASE("a unit that only jitters is stuck, and one still on its way is not") {
  Puppets scene;
  scene.add({5, 10});
  scene.add({5, 20});
  scene.send({{60, 10}, {60, 20}});
  for (int tick = 1; tick <= 100; ++tick) {
    if (tick == 100) CHECK(scene.count("stuck") == 0);
    scene.step({{5 + 0.1 * (tick % 2), 10}, {5 + 0.1 * tick, 20}});
  }
  CHECK(scene.count("stuck") == 1);
}

TEST_CASE("a unit that wanders over the same ground is stuck, and one that goes a long way round and back is not") {
  Puppets scene;
  scene.add({5, 10});
  scene.add({12, 20});
  scene.add({50, 30});
  scene.send({{60, 10}, {60, 20}, {60, 30}});
  for (int tick = 1; tick <= 500; ++tick) {
    const double walked = 0.15 * tick;
    scene.step({{8 - std::abs(3 - std::fmod(walked, 6)), 10},
                Vec2{10, 20} + 2 * direction_of(4.0 * tick),
                {10 + std::abs(40 - walked), 30}});
  }
  CHECK(scene.count("stuck") == 2);
  scene.send({{60, 12}, {60, 22}, {60, 32}}, 1);
  for (int tick = 1; tick <= 20; ++tick) scene.step({{8 - 0.15 * tick, 10}, {12 - 0.15 * tick, 20}});
  CHECK(scene.count("stuck") == 0);
}

TEST_CASE("turning is the angle between steps") {
  const double degrees = GENERATE(0.0, 3.0, 45.0, -60.0, 90.0, 135.0, -179.0, 180.0);
  Puppets scene;
  scene.add({30, 30});
  const Vec2 corner = Vec2{30, 30} + direction_of(20);
  scene.step({corner});
  scene.step();
  scene.step({corner + direction_of(20 + degrees)});
  CHECK(scene.real("turning") == Approx(std::abs(degrees) / 2).margin(1e-3));
}

TEST_CASE("the shortest route goes round a wall, within 2% of the taut string") {
  Grid map(64, 64);
  map.fill({30, 0, 2, 40}, Tile::of_weight(kWallWeight));
  Puppets scene(map);
  scene.add({10.5, 10.5});
  scene.send({{50.5, 10.5}});
  for (const Vec2 point : {Vec2{29.7, 40.35}, {32.3, 40.35}, {50.5, 10.5}}) scene.step({point});
  CHECK(scene.real("detour_ratio") == Approx(1).margin(0.02));
}

TEST_CASE("the shortest route to a slot need not pass the goal's side of a wall") {
  Grid map(60, 41);
  map.fill({20, 5, 1, 31}, Tile::of_weight(kWallWeight));
  map.fill({20, 20, 25, 1}, Tile::of_weight(kWallWeight));
  const TerrainView view(map, "land", 0.01);
  const Vec2 start = {5.5, 20.5}, slot = {25.5, 23.5};
  const double round_the_south = distance(start, {20, 36}) + 1 + distance({21, 36}, slot);
  CHECK(ShortestRoutes(view, {25.5, 17.5}).length(start, slot).value() == Approx(round_the_south).epsilon(0.005));
}

TEST_CASE("routes through a door are as long as geometry says, wherever the goal is") {
  Grid map(80, 60);
  for (const double top : {0, 31}) map.fill({39, top, 2, 29}, Tile::of_weight(kWallWeight));
  const TerrainView view(map, "land", 0.01);
  ShortestRoutes routes(view, {70, 30});
  Random random(4);
  double found = 0, exact = 0;
  for (int trip = 0; trip < 200; ++trip) {
    const Vec2 start = {random.uniform(2, 37), random.uniform(15, 45)},
               slot = {random.uniform(50, 78), random.uniform(15, 45)};
    double least = 1e9;
    for (int enter = 0; enter <= 40; ++enter) {
      for (int leave = 0; leave <= 40; ++leave) {
        const Vec2 in = {39, 29 + enter / 20.0}, out = {41, 29 + leave / 20.0};
        least = std::min(least, distance(start, in) + distance(in, out) + distance(out, slot));
      }
    }
    const double length = routes.length(start, slot).value();
    CHECK((length > least - 0.01 && length < 1.005 * least));
    found += length;
    exact += least;
  }
  CHECK(found / exact < 1.002);
}

TEST_CASE("the shortest route avoids ground that costs more") {
  Grid map(64, 64);
  map.fill({30, 0, 2, 40}, Tile::of_weight(200));
  Puppets scene(map);
  scene.add({10.5, 10.5});
  scene.send({{50.5, 10.5}});
  for (const Vec2 point : {Vec2{30, 40}, {32, 40}, {50.5, 10.5}}) scene.step({point});
  CHECK(scene.real("detour_ratio") == Approx(1).margin(0.03));
}

TEST_CASE("travel costs its length times the weight of the ground as it then is") {
  const bool heavy_from_the_start = GENERATE(false, true);
  Grid map(64, 64);
  if (heavy_from_the_start) map.set({10, 10}, Tile::of_weight(2));
  Puppets scene(map);
  scene.add({10, 10.5});
  scene.step({{10.5, 10.5}});
  const double first = heavy_from_the_start ? 1 : 0.5;
  CHECK(scene.real("travel_cost") == first);
  scene.set_tile({10, 10}, Tile::of_weight(8));
  scene.step({{11, 10.5}});
  scene.step({{12, 10.5}});
  CHECK(scene.real("travel_cost") == first + 0.5 * 8 + 1);
  CHECK(scene.real("total_distance") == 2);
}

TEST_CASE("a wall built on a standing unit is noticed") {
  Puppets scene;
  scene.add({9.75, 10.5}, 0.5);
  scene.step();
  CHECK(scene.real("wall_penetration") == 0);
  scene.set_tile({10, 10}, Tile::of_weight(kWallWeight));
  scene.step();
  CHECK(scene.real("wall_penetration") == Approx(0.5));
}

TEST_CASE("water is a wall to land units and not to boats") {
  const std::string mobility = GENERATE("land", "boat");
  Puppets scene(Grid(16, 16, {Surface::water, 1}));
  scene.state.missions[0].view = std::make_shared<TerrainView>(scene.state.map, mobility, 0.35);
  scene.add({8, 8});
  scene.step();
  CHECK(scene.real("wall_penetration") == (mobility == "land" ? 1 : 0));
}

TEST_CASE("the gap compares all plans with their optima") {
  Puppets scene;
  scene.add({10, 10});
  for (const double cost : {12.0, 33.0}) {
    scene.send({{20, 10}});
    scene.state.plans.back().cost = cost;
  }
  scene.state.plans[0].optimum = 10;
  scene.step();
  CHECK(scene.undefined("assignment_gap"));
  scene.state.plans[1].optimum = 30;
  CHECK(scene.real("assignment_gap") == Approx(5.0 / 40));
  CHECK(scene.real("assignment_cost") == 45);
}

TEST_CASE("frame times give the slowest tick and the 99th percentile") {
  Puppets scene;
  for (int tick = 0; tick < 200; ++tick) {
    scene.state.tally.last_tick_ms = tick * 77 % 200 + 1;
    scene.step();
  }
  CHECK(scene.real("tick_p99_ms") == 198);
  CHECK(scene.real("tick_max_ms") == 200);
}

TEST_CASE("a position that is not a number fails the run") {
  Puppets scene;
  scene.add({10, 10});
  scene.add({20, 10});
  scene.step({{std::nan(""), 10}});
  CHECK(test::mentions(test::error_of([&] { scene.values(); }), "finite"));
}

TEST_CASE("the hash tells apart states that differ in the last bit") {
  Puppets scene;
  scene.add({10, 10});
  const std::uint64_t before = state_hash(scene.state);
  scene.state.units.velocity[0].x = -0.0;
  CHECK(state_hash(scene.state) == before);
  scene.state.units.position[0].y = std::nextafter(10.0, 11.0);
  CHECK(state_hash(scene.state) != before);
}
