// The library as a game uses it: for hours, with calls between steps, and with methods of its own.
#include <cmath>

#include "muster/base/random.hpp"
#include "muster/metrics/metrics.hpp"
#include "simulation/scenes.hpp"

namespace muster::test {
namespace {

Scenario level(int units = 12) {
  Scenario scenario;
  scenario.map = Grid(40, 30);
  Group& group = scenario.groups.emplace_back();
  group.name = "a";
  group.count = units;
  group.spawn.around = Vec2{8, 15};
  return scenario;
}

Order order_to(Vec2 goal) {
  Order order;
  order.group = "a";
  order.goal = goal;
  return order;
}

void step_on(Simulation& simulation, int ticks) {
  for (int tick = 0; tick < ticks; ++tick) simulation.step();
}

template <class Value>
Value metric_named(const Simulation& simulation, MetricRecorder& recorder, const char* name) {
  return std::get<Value>(recorder.finish().at(index_named(simulation.registry().metrics.table(), name)));
}

TEST_CASE("an order is served after the scenario's ticks have run out") {
  Scenario scenario = level();
  scenario.ticks = 10;
  Simulation simulation(scenario);
  step_on(simulation, 50);
  simulation.give(order_to({30, 15}));
  step_on(simulation, 400);
  CHECK(arrived(simulation.state()) == 12);
  CHECK(simulation.state().warnings.empty());
}

TEST_CASE("orders, plans and missions stay level, and the metrics miss none") {
  Scenario scenario = level(3);
  scenario.map = Grid(16, 20);
  Simulation simulation(scenario);
  MetricRecorder recorder(simulation);
  const State& state = simulation.state();
  Random random(1);
  double cost = 0;
  for (int given = 0; given < 2500; ++given) {
    const Vec2 goal = {random.uniform(3, 13), random.uniform(3, 17)};
    simulation.give(order_to(goal));
    simulation.step();
    recorder.observe();
    if (simulation.scenario().orders.at(state.plans.back().scenario_order).goal != goal) FAIL("another order's plan");
    cost += state.plans.back().cost;
  }
  CHECK(state.plans_made() == 2500);
  CHECK(state.plans.size() <= 2 * State::kPlansKept);
  CHECK(simulation.scenario().orders.size() < 1030);
  CHECK(state.missions.size() <= 3);
  CHECK(metric_named<double>(simulation, recorder, "assignment_cost") == cost);
  step_on(simulation, 200);
  CHECK(arrived(state) == 3);
}

TEST_CASE("values set by code are checked like those of a file") {
  const auto refusal = [](const auto& spoil) {
    Scenario scenario = level();
    scenario.orders.push_back(order_to({30, 15}));
    spoil(scenario);
    return error_of([&] { Simulation{scenario}; });
  };
  CHECK(mentions(refusal([](Scenario& s) { s.dt = 0; }), "dt: 0 is out of range"));
  CHECK(mentions(refusal([](Scenario& s) { s.unit_types[0].speed = NAN; }), "unit_types.default.speed: nan"));
  CHECK(mentions(refusal([](Scenario& s) { s.orders[0].tactics.movement.model = "ocra"; }),
                 "orders.0.movement.model: \"ocra\" is unknown"));
  CHECK(mentions(refusal([](Scenario& s) { s.map.set({3, 4}, {Surface::ground, 0}); }), "cell [3, 4] weighs 0"));
}

TEST_CASE("a refused call changes nothing") {
  Simulation simulation(level());
  Simulation untouched(level());
  Order order = order_to({30, 15});
  order.tactics.formation.fan.angle_step = 0;
  CHECK(mentions(error_of([&] { simulation.give(order); }), "order.formation.fan.angle_step: 0 is out of range"));
  CHECK(mentions(error_of([&] { simulation.give(order_to({NAN, 1})); }), "order.goal"));
  order = order_to({30, 15});
  order.tactics.assignment.cost = "path";
  order.tactics.assignment.matrix_limit_mb = 1;
  order.tactics.formation.slot_count = 20000;
  CHECK(mentions(error_of([&] { simulation.give(order); }), "matrix_limit_mb"));
  CHECK(mentions(error_of([&] { simulation.add_unit("b", {1, 1}); }), "add_unit.group: \"b\" is unknown"));
  CHECK(mentions(error_of([&] { simulation.add_unit("a", {1, 1}, "tank"); }), "\"tank\" is unknown"));
  CHECK(mentions(error_of([&] { simulation.add_unit("a", {99, 1}); }), "outside the map"));
  CHECK(mentions(error_of([&] { simulation.remove_unit(12); }), "12 is no living unit"));
  CHECK(mentions(error_of([&] { simulation.set_terrain({50, 0, 1, 1}, {}); }), "covers no cell"));
  CHECK(mentions(error_of([&] { simulation.set_terrain({1, 1, 1, 1}, {Surface::ground, 0}); }), "weight: 0"));
  for (Simulation* each : {&simulation, &untouched}) {
    each->give(order_to({30, 15}));
    step_on(*each, 100);
  }
  CHECK(state_hash(simulation.state()) == state_hash(untouched.state()));
}

TEST_CASE("units come and go, and walls rise, while an order is carried out") {
  Scenario scenario = level();
  Order order = order_to({33, 15});
  order.tactics.movement.model = scenario.groups[0].tactics.movement.model = GENERATE("orca", "steering", "tiles");
  order.tactics.march.mode = GENERATE("free", "anchor");
  INFO(order.tactics.movement.model << ' ' << order.tactics.march.mode);
  Simulation simulation(scenario);
  MetricRecorder recorder(simulation);
  const Units& units = simulation.state().units;
  simulation.give(order);
  while (!simulation.finished()) {
    const int tick = simulation.state().tick;
    if (tick == 20) {
      const int added = simulation.add_unit("a", units.position[0]);
      CHECK((added == 12 && distance(units.position[added], units.position[0]) >= 0.7));
    }
    if (tick == 30) simulation.set_terrain({std::floor(units.position[1].x), 8, 2, 14}, Tile::of_weight(kWallWeight));
    if (tick == 31) simulation.remove_unit(1);
    if (tick == 40) simulation.remove_unit(2);
    simulation.step();
    recorder.observe();
  }
  CHECK((living(simulation.state()) == 11 && arrived(simulation.state()) == 11));
  CHECK(simulation.state().terrain_changes.size() == 28);
  CHECK(metric_named<std::int64_t>(simulation, recorder, "removed") == 2);
  CHECK(metric_named<double>(simulation, recorder, "wall_penetration") < 0.01);
}

TEST_CASE("an inexact algorithm leaves the exact solve to whoever asks") {
  const auto first_plan = [](const char* algorithm, int ticks) {
    Simulation simulation(level());
    Order order = order_to({30, 15});
    order.tactics.assignment.algorithm = algorithm;
    simulation.give(order);
    step_on(simulation, ticks);
    return simulation.state().plans.at(0);
  };
  const Plan greedy = first_plan("greedy", 1);
  CHECK(!greedy.optimum);
  CHECK(greedy.find_optimum().value_or(0) == Approx(first_plan("hungarian", 1).cost));
  CHECK(!first_plan("greedy", 2).find_optimum);
}

struct Teleporter : MovementModel {
  void move(const MotionStep& step, std::span<const int> members) override {
    for (const int unit : members) step.units.position[unit] = step.units.slot[unit];
  }
};

TEST_CASE("a registry's own shape, algorithm, navigator and model are the ones used") {
  Registry registry;
  int fields = 0;
  registry.shapes.add({.name = "stairs",
                       .help = "",
                       .offsets =
                           [](const ShapeRequest& request) {
                             Offsets offsets;
                             for (int i = 0; i < request.count; ++i)
                               offsets.push_back(Vec2{1, 1} * (i * request.spacing));
                             return offsets;
                           },
                       .centred = false});
  registry.algorithms.add({"reversed", "", at_once([](const Costs&, const SolverContext&) {
                             return std::vector{1, 0};
                           })});
  registry.algorithms.add({"twice", "", at_once([](const Costs&, const SolverContext&) { return std::vector{1, 1}; })});
  registry.navigators.add({"counted", "", [&](const FloodRequest& request) {
                             ++fields;
                             return built_in_navigators().named("bfs").make_field(request);
                           }});
  registry.models.add({"teleport", "", [] { return std::make_unique<Teleporter>(); }});
  CHECK(mentions(error_of([&] { registry.shapes.add({"grid", "", {}}); }), "\"grid\" is empty or taken"));
  CHECK(mentions(error_of([&] {
                   registry.metrics.add({{{"arrived", "", ""}}, {}});
                 }),
                 "\"arrived\" is empty or taken"));

  Order order = order_to({30, 15});
  order.facing = 0;
  order.tactics.formation.shape = "stairs";
  order.tactics.assignment.algorithm = "reversed";
  order.tactics.navigation.method = "counted";
  order.tactics.movement.model = "teleport";
  CHECK(mentions(error_of([&] { Simulation(level(2), {}).give(order); }), "\"stairs\" is unknown"));
  Simulation simulation(level(2), registry);
  simulation.give(order);
  simulation.step();
  CHECK((simulation.state().units.position == std::vector<Vec2>{{31.5, 16.5}, {30, 15}}));
  CHECK(fields == 1);

  order.tactics.assignment.algorithm = "twice";
  simulation.give(order);
  CHECK_THROWS_WITH(simulation.step(), "the assignment algorithm \"twice\" gave slot 1 to units 0 and 1");
}

}  // namespace
}  // namespace muster::test
