#include <fmt/format.h>

#include "muster/base/random.hpp"
#include "muster/metrics/metrics.hpp"
#include "simulation/scenes.hpp"

namespace muster::test {
namespace {

/// Twelve units in open ground, under these orders.
Scenario dozen(const std::string& orders, const std::string& more = "") {
  return scene(
      R"("map": {"width": 80, "height": 60}, "groups": [{"name": "a", "count": 12, "spawn": {"around": [10, 30]}}],
                  "orders": [)" +
      orders + "]" + more);
}

int units_near(const State& state, Vec2 point, double reach) {
  return static_cast<int>(
      std::ranges::count_if(state.units.position, [&](Vec2 at) { return distance(at, point) < reach; }));
}

/// NaN if it has no value.
double measured(const Scenario& scenario, std::string_view metric) {
  Simulation simulation(scenario);
  MetricRecorder recorder(simulation);
  while (!simulation.finished()) {
    simulation.step();
    recorder.observe();
  }
  const MetricValue value = recorder.finish()[index_named(metric_table(), metric)];
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  return std::holds_alternative<double>(value) ? std::get<double>(value) : NAN;
}

std::string under_model(const std::string& model) { return R"(, "movement": {"model": ")" + model + R"("})"; }

TEST_CASE("a selection of a whole group does what the group would") {
  const std::string more = R"(, "march": {"mode": "anchor"})";
  CHECK(state_hash(play_out(dozen(R"({"units": [11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0], "goal": [60, 20]})",
                                  more))) == state_hash(play_out(dozen(R"({"group": "a", "goal": [60, 20]})", more))));
}

TEST_CASE("those that a selection leaves behind keep their slots, and the group's next order recalls all") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  CAPTURE(mode);
  const std::string more = R"(, "march": {"mode": ")" + mode + R"(", "hold": true})";
  const std::string first = R"({"group": "a", "goal": [60, 30]})";
  const std::string both = first + R"(, {"tick": 80, "units": [1, 5, 7], "goal": [30, 8]})";
  const State whole = play_out(dozen(first, more));
  const State parted = play_out(dozen(both, more));
  CHECK(arrived(parted) == 12);
  CHECK(units_near(parted, {30, 8}, 3) == 3);
  for (const int unit : {0, 2, 3, 4, 6, 8, 9, 10, 11}) CHECK(parted.units.slot[unit] == whole.units.slot[unit]);
  CHECK(units_near(play_out(dozen(both + R"(, {"tick": 160, "group": "a", "goal": [60, 30]})", more)), {60, 30}, 4) ==
        12);
}

TEST_CASE("queued orders follow the units") {
  const State state =
      play_out(dozen(R"({"group": "a", "goal": [40, 30]}, {"group": "a", "goal": [70, 30], "queued": true},
                                        {"tick": 5, "units": [0, 1, 2, 3], "goal": [70, 50], "queued": true},
                                        {"tick": 20, "units": [2, 3, 4], "goal": [10, 10]})"));
  for (const int unit : {0, 1}) CHECK(distance(state.units.position[unit], {70, 50}) < 2);
  for (const int unit : {2, 3, 4}) CHECK(distance(state.units.position[unit], {10, 10}) < 2);
  CHECK(units_near(state, {70, 30}, 4) == 7);
}

TEST_CASE("a run settles although some of a group were never selected") {
  CHECK(measured(dozen(R"({"units": [3], "goal": [40, 30]})"), "settle_time") == Approx(10).margin(2));
}

TEST_CASE("the shape keep moves every unit by the same offset") {
  const std::string mode = GENERATE("free", "anchor");
  const Scenario scenario = dozen(R"({"units": [0, 2, 4, 6, 8], "goal": [50, 12], "formation": {"shape": "keep"}})",
                                  R"(, "assignment": {"reassign": "swap"}, "march": {"mode": ")" + mode + R"("})");
  const std::vector<Vec2> starts = Simulation(scenario).state().units.position;
  const Vec2 shift = Vec2{50, 12} - (starts[0] + starts[2] + starts[4] + starts[6] + starts[8]) / 5;
  const State state = play_out(scenario);
  for (const int unit : {0, 2, 4, 6, 8}) CHECK(distance(state.units.position[unit], starts[unit] + shift) < 0.21);
}

TEST_CASE("a game's selections are checked, and leave nothing behind") {
  Simulation simulation(dozen(""));
  Order order;
  order.goal = {40, 30};
  order.units = {12};
  CHECK_THROWS_WITH(simulation.give(order), Catch::Contains("order.units: there is no unit 12"));
  simulation.remove_unit(0);
  Random random(1);
  int highest_party = 0;
  for (int given = 0; given < 5000; ++given) {
    order.units = {random.below(12), random.below(12), random.below(12)};
    order.goal = {random.uniform(5, 75), random.uniform(5, 55)};
    order.queued = random.below(4) == 0;
    simulation.give(order);
    simulation.step();
    highest_party = std::max(highest_party, std::ranges::max(simulation.state().units.party));
  }
  CHECK(highest_party < 20);
  CHECK(simulation.state().missions.size() < 30);
  CHECK(simulation.scenario().orders.size() < 1100);
}

TEST_CASE("aircraft fly straight over walls, mud and ground units, and keep clear of each other") {
  const std::string model = GENERATE("orca", "tiles", "pibt");
  CAPTURE(model);
  const std::string sky = R"("map": {"rows": ["....................", "......##..99..WW....", "......##..99..WW....",
      "......##..99..WW....", "...................."]}, "unit_types": {"flyer": {"mobility": "air"}},
      "movement": {"terrain_slows": true, "model": ")" +
                          model + R"("}, "groups": [
      {"name": "a", "type": "flyer", "spawn": {"positions": [[1.5, 2.5], [18.5, 2.5]]}},
      {"name": "b", "spawn": {"positions": [[4.5, 2.5]]}}], "orders": [)";
  const Scenario alone = scene(sky + R"({"units": [0], "goal": [16.5, 2.5]}])");
  CHECK(measured(alone, "travel_cost") == Approx(15).margin(0.2));
  CHECK(measured(alone, "settle_time") == Approx(5).margin(0.6));
  CHECK(measured(alone, "max_overlap") == 0);
  const Scenario head_on = scene(sky + R"({"units": [0], "goal": [18.5, 2.5]}, {"units": [1], "goal": [1.5, 2.5]}])");
  double nearest = kNoLimit;
  const State state = play_out(head_on, [&](const State& now) {
    nearest = std::min(nearest, distance(now.units.position[0], now.units.position[1]));
  });
  CHECK(arrived(state) == 2);
  CHECK(nearest > 0.63);
}

TEST_CASE("each worker makes its rounds at its own pace") {
  const std::string model = GENERATE("steering", "flocking", "orca", "tiles", "pibt");
  CAPTURE(model);
  const Scenario scenario = scene(R"("ticks": 4800, "map": {"width": 50, "height": 20},
      "unit_types": {"default": {"ghost": true}, "slow": {"speed": 1.5, "ghost": true}},
      "groups": [{"name": "a", "units": [{"count": 1}, {"type": "slow", "count": 1}], "spawn": {"around": [10, 10]}}],
      "orders": [{"group": "a", "waypoints": [[10, 10]], "waypoint_radius": 0, "goal": [40, 10], "repeat": true,
                  "dwell": 4}])" + under_model(model));
  // In 240 s, rounds of 24 s and of 44 s that reach the goal after 10 s and 20 s: 10, and 5 or 6.
  CHECK(measured(scenario, "trips_per_minute") == Approx(15.0 / 4).margin(0.3));
  CHECK(measured(scenario, "arrived") == 2);
  CHECK(parse_stop(scenario) != StopRule::settled);
}

TEST_CASE("a patrol returns to its start, until a queued order ends it") {
  const std::string patrol = R"({"units": [0], "goal": [40, 30], "repeat": true})";
  CHECK(measured(dozen(patrol), "total_distance") > 800);
  const State state = play_out(dozen(patrol + R"(, {"units": [0], "goal": [40, 10], "queued": true})"));
  CHECK(state.tally.rounds == 1);
  CHECK(state.tick < 500);
  CHECK(std::isnan(measured(dozen(R"({"group": "a", "goal": [40, 30]})"), "trips_per_minute")));
}

TEST_CASE("a dwell holds up the next queued order") {
  const auto settle_time = [](int dwell) {
    return measured(dozen(fmt::format(R"({{"units": [0], "goal": [30, 30], "dwell": {}}},
                                         {{"units": [0], "goal": [50, 30], "queued": true}})",
                                      dwell)),
                    "settle_time");
  };
  CHECK(settle_time(5) - settle_time(0) == Approx(5).margin(0.3));
}

TEST_CASE("mean_order_delay counts lost time, however often the player clicks") {
  const auto delay = [](const std::string& orders, const std::string& walls) {
    return measured(scene(R"("ticks": 1000, "map": {"width": 60, "height": 30, "walls": [)" + walls + R"(]},
        "unit_types": {"slow": {"speed": 1.5}}, "movement": {"group_speed": "slowest"},
        "groups": [{"name": "a", "units": [{"count": 1}, {"type": "slow", "count": 1}],
                    "spawn": {"positions": [[5, 14], [5, 16]]}}], "orders": [)" +
                          orders + "]"),
                    "mean_order_delay");
  };
  CHECK(delay(R"({"units": [0], "goal": [35, 14]})", "[20, 5, 2, 20]") < 1);
  // The fast unit takes 20 s for 10, and the slow one is on time.
  std::string clicks = R"({"group": "a", "goal": [35, 15]})";
  CHECK(delay(clicks, "") == Approx(5).margin(0.7));
  for (int click = 1; click < 20; ++click)
    clicks += fmt::format(R"(, {{"tick": {}, "group": "a", "goal": [35, {}]}})", 10 * click, 15 + 0.01 * click);
  CHECK(delay(clicks, "") == Approx(5).margin(0.7));
  CHECK(delay(R"({"units": [0], "goal": [35, 14]})", "[20, 0, 2, 30]") == Approx(50));
}

TEST_CASE("a chase ends at the leash, and a guard without an order goes back") {
  const std::string model = GENERATE("steering", "orca", "tiles", "pibt");
  CAPTURE(model);
  double farthest = 0;
  const State state = play_out(scene(R"("map": {"width": 90, "height": 20},
      "unit_types": {"guard": {"combat": {"range": 4, "damage": 1, "leash": 10}}, "bait": {"combat": {"damage": 0}}},
      "groups": [{"name": "a", "type": "guard", "team": "blue", "spawn": {"positions": [[15.5, 12.5]]}},
                 {"name": "b", "type": "bait", "team": "red", "spawn": {"positions": [[3.5, 8.5]]}}],
      "orders": [{"group": "b", "goal": [85, 8.5], "stance": "move"}])" +
                                     under_model(model)),
                               [&](const State& now) {
                                 farthest = std::max(farthest, distance(now.units.position[0], {15.5, 12.5}));
                               });
  CHECK(farthest == Approx(10).margin(1.5));
  CHECK(distance(state.units.position[0], {15.5, 12.5}) < 1);
}

TEST_CASE("sight is mutual: walls hide units on the ground, and nothing else hides any") {
  const std::string mobility = GENERATE("land", "jumper", "air");
  const char between = GENERATE('W', 'L', '#');
  CAPTURE(mobility, between);
  const State state =
      play_out(scene(fmt::format(R"("ticks": 20, "map": {{"rows": ["...{0}...", "...{0}...", "...{0}..."]}},
      "unit_types": {{"default": {{"combat": {{"range": 6}}}}, "other": {{"mobility": "{1}", "combat": {{"range": 6}}}}}},
      "groups": [{{"name": "a", "team": "blue", "spawn": {{"positions": [[1.5, 1.5]]}}}},
                 {{"name": "b", "team": "red", "type": "other", "spawn": {{"positions": [[5.5, 1.5]]}}}}])",
                                 between, mobility)));
  CHECK(state.health[0] == state.health[1]);
  CHECK((state.health[0] < 100) == (between != '#' || mobility == "air"));
}

TEST_CASE("a unit at a rally point stands still while recruits join") {
  const std::string model = GENERATE("steering", "flocking", "orca", "tiles", "pibt");
  const std::string mode = GENERATE("free", "anchor");
  CAPTURE(model, mode);
  MapLibrary maps;
  const Scenario scenario = read_scenario(open_scenario("tests/cases/orders/rally-fidget.json"),
                                          {{"movement.model", model}, {"march.mode", mode}}, maps)
                                .scenario;
  std::optional<Vec2> slot;
  int moves = 0;
  const State state = play_out(scenario, [&](const State& now) {
    if (now.tick == 400) CHECK(slot);
    if (slot && *slot != now.units.slot[0]) ++moves;
    if (slot || now.units.arrived(0, 0.2)) slot = now.units.slot[0];
  });
  CHECK(moves == 0);
  CHECK(arrived(state) == 40);
  CHECK(units_near(state, {40, 20}, 9) == 40);
}

TEST_CASE("slots that overhang a cliff do not move round its end") {
  const int x = GENERATE(32, 36, 45);
  Scenario scenario = scene(R"("ticks": 1, "map": {"width": 70, "height": 60, "walls": [[20, 29, 50, 2]]},
      "formation": {"shape": "line"}, "groups": [{"name": "a", "count": 24, "spawn": {"around": [8, 20]}}],
      "orders": [{"group": "a", "goal": [45, 27], "facing": 0}])");
  scenario.orders[0].goal.x = x;
  const State state = play_out(scenario);
  for (const Vec2 slot : state.units.slot) CHECK(slot.y < 29);
}

TEST_CASE("a unit under a new wall leaves it on the side from which its slot is no long way round") {
  const State state = play_out(scene(R"("map": {"width": 60, "height": 60},
      "groups": [{"name": "a", "spawn": {"positions": [[20.5, 10.5]]}}], "orders": [{"group": "a", "goal": [40, 10.5]}],
      "events": [{"tick": 1, "type": "set_terrain", "rect": [20, 0, 4, 55]}])"));
  CHECK(arrived(state) == 1);
  CHECK(state.tick < 200);
}

TEST_CASE("under random selections, every unit of a mixed army ends at the goal of its last order") {
  const std::string model = GENERATE("steering", "flocking", "orca", "tiles", "pibt");
  const int seed = GENERATE(range(1, 7));
  CAPTURE(model, seed);
  Scenario scenario = scene(R"("map": {"width": 60, "height": 60, "walls": [[28, 0, 3, 22], [28, 38, 3, 22]]},
      "unit_types": {"scout": {"speed": 5, "radius": 0.25}, "flyer": {"mobility": "air", "speed": 4}},
      "groups": [{"name": "a", "units": [{"count": 8}, {"type": "flyer", "count": 4}], "spawn": {"around": [10, 20]}},
                 {"name": "b", "units": [{"type": "scout", "count": 8}], "spawn": {"around": [10, 40]}},
                 {"name": "all", "members": ["a", "b"]}])" +
                            under_model(model));
  scenario.seed = seed;
  Random random(seed, "selections");
  std::vector<std::optional<Vec2>> last_goals(20);
  for (int given = 0, tick = 0; given < 30; ++given, tick += random.below(60)) {
    Order& order = scenario.orders.emplace_back();
    order.tactics = scenario.tactics;
    order.tick = tick;
    order.goal = {random.uniform(8, 18) + 34 * random.below(2), random.uniform(8, 52)};
    order.queued = random.below(3) == 0;
    order.repeat = given < 15 && random.below(8) == 0;
    order.tactics.march.mode = std::array{"free", "free", "anchor", "fixed"}[random.below(4)];
    order.tactics.assignment.work_per_tick = random.below(4) == 0 ? 3 : 0;
    if (given < 15 && random.below(4) == 0) order.tactics.formation.shape = "keep";
    if (given == 15 || random.below(8) == 0) order.group = "all";
    for (int unit = 0, one_in = 1 + random.below(5), sure = random.below(20); unit < 20; ++unit) {
      if (order.group.empty() && unit != sure && random.below(one_in) != 0) continue;
      if (order.group.empty()) order.units.push_back(unit);
      last_goals[unit] = order.goal;
    }
  }
  const State state = play_out(scenario);
  CHECK(state.tick < scenario.ticks);
  CHECK(arrived(state) == 20);
  for (int unit = 0; unit < 20; ++unit) CHECK(distance(state.units.position[unit], last_goals[unit].value()) < 9);
  CHECK(state_hash(play_out(scenario, [](const State&) {}, {.threads = 2, .simd = false})) == state_hash(state));
}

}  // namespace
}  // namespace muster::test
