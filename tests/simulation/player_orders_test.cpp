#include <cmath>
#include <utility>

#include "simulation/scenes.hpp"

namespace muster::test {
namespace {

Scenario with_modes(Scenario scenario, const std::string& mode, const std::string& model) {
  for (Group& group : scenario.groups) group.tactics.movement.model = model;
  for (Order& order : scenario.orders) {
    order.tactics.march.mode = mode;
    order.tactics.movement.model = model;
  }
  return scenario;
}

Scenario squad_on_a_plain(const std::string& orders, const std::string& more = "") {
  return scene(
      R"("map": {"width": 70, "height": 50}, "groups": [{"name": "a", "count": 16, "spawn": {"around": [10, 25]}}],
    "orders": [)" +
      orders + "]" + more);
}

std::string row_of_positions(Vec2 first, Vec2 step, int count) {
  std::string text;
  for (int i = 0; i < count; ++i) {
    const Vec2 at = first + step * i;
    text += (i == 0 ? "[[" : ", [") + std::to_string(at.x) + ", " + std::to_string(at.y) + "]";
  }
  return text + "]";
}

}  // namespace

TEST_CASE("a repeated order changes nothing") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  const std::string model = GENERATE("orca", "tiles");
  const std::string keys = GENERATE("", R"(, "facing": 60)", R"(, "waypoints": [[25, 15]])");
  INFO(mode << " " << model << keys);
  Scenario scenario = with_modes(squad_on_a_plain(R"({"group": "a", "goal": [40, 28])" + keys + "}"), mode, model);
  const State once = play_out(scenario);
  for (Order again = scenario.orders[0]; (again.tick += 7) < once.tick;) scenario.orders.push_back(again);
  const State often = play_out(scenario);
  CHECK(arrived(once) == 16);
  CHECK((often.units.position == once.units.position && often.facing == once.facing && often.tick == once.tick));
}

TEST_CASE("a round of waypoints that is queued behind itself is walked twice") {
  const std::string round = R"({"group": "a", "goal": [10, 25], "waypoints": [[30, 25]], "queued": true})";
  int visits = 0;
  bool there = false;
  play_out(squad_on_a_plain(round + "," + round),
           [&](const State& now) { visits += !std::exchange(there, centre_of_group(now, 0).x > 25) && there ? 1 : 0; });
  CHECK(visits == 2);
}

TEST_CASE("clicks round one spot neither halt a formation nor spin it") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  INFO(mode);
  Scenario scenario = with_modes(squad_on_a_plain(R"({"group": "a", "goal": [50, 25]})"), mode, "orca");
  const int steady = play_out(scenario).tick;
  for (Order again = scenario.orders[0]; (again.tick += 6) < steady;) {
    again.goal = Vec2{50, 25} + direction_of(137.0 * again.tick) * 0.3;
    scenario.orders.push_back(again);
  }
  const State state = play_out(scenario);
  CHECK(arrived(state) == 16);
  CHECK(state.tick < 1.15 * steady);
  CHECK(std::abs(state.facing[0]) < 5);
}

TEST_CASE("a formation that has come to rest is nudged as a whole") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  const Vec2 nudge = GENERATE(Vec2{3, 0}, Vec2{-3, 0.2}, Vec2{0, 4.5});
  INFO(mode << " " << nudge.x << " " << nudge.y);
  Scenario scenario = with_modes(squad_on_a_plain(R"({"group": "a", "goal": [25, 25], "facing": 0},
    {"group": "a", "goal": [0, 0], "tick": 300})"),
                                 mode, "orca");
  scenario.groups[0].count = 36;
  scenario.orders[1].goal = Vec2{25, 25} + nudge;
  std::vector<Vec2> before;
  const State state = play_out(scenario, [&](const State& now) {
    if (now.tick == 300) before = now.units.slot;
  });
  for (std::size_t unit = 0; unit < before.size(); ++unit)
    REQUIRE(distance(state.units.slot[unit], before[unit] + nudge) < 1e-9);
  CHECK(state.tick < 300 + 60);
}

TEST_CASE("a scattered group gathers on the way, and nobody walks back") {
  const std::string mode = GENERATE("anchor", "fixed");
  INFO(mode);
  const Scenario scenario = with_modes(scene(R"("map": {"width": 110, "height": 40}, "groups": [{"name": "a", "spawn":
    {"positions": [[5, 20], [7, 16], [8, 24], [10, 19], [12, 27], [14, 12], [45, 17], [70, 24], [97, 20]]}}],
    "orders": [{"group": "a", "goal": [100, 20]}])"),
                                       mode, "orca");
  std::vector<double> farthest(9);
  double given_up = 0;
  const State state = play_out(scenario, [&](const State& now) {
    for (std::size_t unit = 0; unit < 9; ++unit) {
      farthest[unit] = std::max(farthest[unit], now.units.position[unit].x);
      given_up = std::max(given_up, farthest[unit] - now.units.position[unit].x);
    }
  });
  CHECK(given_up < 1);
  CHECK(state.march.ticks > 100);
  CHECK((arrived(state) == 9 && state.tick < 1.15 * 95 / 3 / scenario.dt));
}

TEST_CASE("a block passes a gap in more and narrower ranks") {
  const Scenario scenario = scene(R"("map": {"width": 110, "height": 40, "walls": [[45, 0, 8, 18], [45, 23, 8, 17]]},
    "march": {"mode": "anchor"}, "groups": [{"name": "a", "count": 64, "spawn": {"around": [12, 20.5]}}],
    "orders": [{"group": "a", "goal": [98, 20.5], "facing": 0}])");
  double deepest = 0;
  Vec2 size_beyond;
  const State state = play_out(scenario, [&](const State& now) {
    const auto [last, first] = std::ranges::minmax(now.units.position, {}, &Vec2::x);
    const auto [left, right] = std::ranges::minmax(now.units.position, {}, &Vec2::y);
    if (now.march.ticks > 0) deepest = std::max(deepest, first.x - last.x);
    if (last.x < 85) size_beyond = {first.x - last.x, right.y - left.y};
  });
  CHECK((state.march.breaks == 0 && state.march.error_peak < 0.75 && arrived(state) == 64));
  CHECK(deepest > 14);
  CHECK(distance(size_beyond, {10.5, 10.5}) < 0.5);
}

TEST_CASE("a march faces about at a waypoint that it comes back from") {
  double farthest = 0;
  const Scenario scenario = squad_on_a_plain(R"({"group": "a", "goal": [12, 27], "waypoints": [[50, 25]]})",
                                             R"(, "march": {"mode": "anchor"})");
  const State state =
      play_out(scenario, [&](const State& now) { farthest = std::max(farthest, centre_of_group(now, 0).x); });
  CHECK(farthest == Approx(50).margin(1));
  CHECK((arrived(state) == 16 && state.march.error_peak < 0.75 && state.tick < 1.2 * 78 / 2.7 / scenario.dt));
}

TEST_CASE("a group takes the far door when the near one is held by units that will not yield") {
  const std::string mode = GENERATE("free", "anchor");
  const std::string model = GENERATE("orca", "tiles");
  const std::string guard = GENERATE("gun", "snail", "sentry", "enemy");
  INFO(mode << " " << model << " " << guard);
  Scenario scenario = scene(
      R"("ticks": 1500, "map": {"width": 60, "height": 40, "walls": [[30, 0, 1, 8], [30, 12, 1, 14], [30, 30, 1, 10]]},
    "unit_types": {"default": {"combat": {"damage": 0}}, "gun": {"speed": 0}, "snail": {"speed": 0.01}, "sentry": {}, "enemy": {"combat": {"damage": 0}}},
    "groups": [{"name": "a", "team": "blue", "count": 9, "spawn": {"around": [8, 10]}},
               {"name": "guard", "team": "blue", "type": ")" +
      guard + R"(", "spawn": {"positions": )" + row_of_positions({30.5, 8.5}, {0, 1}, 4) + R"(}}],
    "orders": [{"group": "a", "goal": [52, 10]}, {"group": "guard", "goal": [30.5, 10], "facing": 0, "stance": "hold",
      "formation": {"shape": "line", "spacing": 1, "fitting": "walls"}}])");
  if (guard != "sentry") scenario.orders.pop_back();
  if (guard == "enemy") scenario.groups[1].team = "red";
  const State state = play_out(with_modes(scenario, mode, model));
  for (int unit = 0; unit < 9; ++unit) CHECK(state.units.arrived(unit, 0.2));
  for (int post = 0; post < 4; ++post) CHECK(distance(state.units.position[9 + post], {30.5, 8.5 + post}) < 0.2);
  CHECK(state.tick < scenario.ticks);
}

TEST_CASE("units that cannot reach the goal approach it in shape, and go on when a way opens") {
  const std::string mode = GENERATE("free", "anchor");
  INFO(mode);
  Scenario scenario = with_modes(scene(R"("map": {"width": 60, "height": 30, "walls": [[35, 0, 3, 30]]},
    "groups": [{"name": "a", "count": 16, "spawn": {"around": [8, 15]}}],
    "orders": [{"group": "a", "goal": [50, 15], "facing": 0, "unreachable": "approach"}],
    "events": [{"tick": 400, "type": "clear_terrain", "rect": [35, 10, 3, 10]}])"),
                                 mode, "orca");
  const State state = play_out(scenario, [](const State& now) {
    if (now.tick != 400) return;
    CHECK((arrived(now) == 16 && now.plans.front().moved_slots == 0));
    CHECK(std::ranges::max(now.units.position, {}, &Vec2::x).x > 34);
  });
  CHECK((arrived(state) == 16 && distance(centre_of_group(state, 0), {50, 15}) < 0.2));
}

TEST_CASE("of one group, those who fit the door go through and the others approach") {
  const State state = play_out(scene(R"("map": {"width": 50, "height": 30, "walls": [[25, 0, 1, 3], [25, 5, 1, 25]]},
    "unit_types": {"giant": {"radius": 1.5}}, "groups": [{"name": "a", "units": [{"count": 8}, {"type": "giant", "count": 1}], "spawn": {"around": [8, 15]}}],
    "orders": [{"group": "a", "goal": [40, 20], "unreachable": "approach"}])"));
  CHECK(arrived(state) == 9);
  for (std::size_t unit = 0; unit < 9; ++unit) {
    const bool giant = state.units.radius[unit] > 1;
    CHECK(distance(state.units.position[unit], giant ? Vec2{23.5, 20} : Vec2{40, 20}) < (giant ? 1 : 3));
  }
}

TEST_CASE("under move, units pass an enemy without a blow, and fight once they are there") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  INFO(mode);
  const Scenario scenario = with_modes(scene(R"("map": {"width": 70, "height": 30},
    "unit_types": {"post": {"speed": 0, "combat": {"damage": 1, "range": 6, "flee_below": 0}}},
    "groups": [{"name": "a", "team": "blue", "count": 4, "spawn": {"around": [8, 15]}},
               {"name": "posts", "team": "red", "type": "post", "spawn": {"positions": [[30, 19], [60, 19]]}}],
    "orders": [{"group": "a", "goal": [60, 15], "stance": "move"}])"),
                                       mode, "orca");
  const State state = play_out(scenario);
  CHECK((state.health[4] == 100 && !state.units.alive[5] && arrived(state) == 4));
  CHECK(state.tick < 52 / 2.7 / scenario.dt + 150);
}

TEST_CASE("under hold, a unit strikes what is in range and chases nothing") {
  Scenario scenario = scene(R"("map": {"width": 40, "height": 30},
    "unit_types": {"default": {"combat": {"range": 2}}, "post": {"speed": 0, "combat": {"damage": 0}}},
    "groups": [{"name": "a", "team": "blue", "spawn": {"positions": [[10, 15]]}},
               {"name": "posts", "team": "red", "type": "post", "spawn": {"positions": [[12, 15], [10, 21]]}}],
    "orders": [{"group": "a", "goal": [10, 15], "stance": "hold"}])");
  const State held = play_out(scenario, [](const State& now) { REQUIRE(now.units.position[0] == Vec2{10, 15}); });
  CHECK((!held.units.alive[1] && held.health[2] == 100 && held.units.holds[0]));
  scenario.orders[0].stance = "attack";
  CHECK(living(play_out(scenario)) == 1);
}

TEST_CASE("members of speed 0 get no slot, and hold nobody up") {
  const std::string mode = GENERATE("free", "anchor");
  const State state =
      play_out(with_modes(scene(R"("map": {"width": 50, "height": 30}, "unit_types": {"gun": {"speed": 0}},
    "assignment": {"cost": "time"}, "movement": {"group_speed": "slowest"},
    "groups": [{"name": "a", "units": [{"count": 8}, {"type": "gun", "count": 1}], "spawn": {"around": [8, 15]}}],
    "orders": [{"group": "a", "goal": [40, 15]}])"),
                          mode, "orca"));
  CHECK((arrived(state) == 8 && state.tick < 400 && warned(state, "1 of 9 units have a speed of 0")));
}

TEST_CASE("with terrain_slows, the cost time is that of the quickest route") {
  Scenario scenario = scene(R"("map": {"width": 30, "height": 3}, "assignment": {"cost": "time"}, "ticks": 1,
    "groups": [{"name": "a", "spawn": {"positions": [[10.5, 1.5], [25.5, 1.5]]}}],
    "orders": [{"group": "a", "goal": [15.5, 1.5], "formation": {"slot_count": 1}}])");
  scenario.map.fill({12, 0, 2, 3}, Tile::of_weight(9));
  CHECK(play_out(scenario).plans.front().cost == Approx(5.0 / 3));
  scenario.orders[0].tactics.movement.terrain_slows = true;
  const Plan plan = play_out(scenario).plans.front();
  CHECK((plan.units == std::vector<int>{1} && plan.cost == Approx(10.0 / 3)));
}

TEST_CASE("in every shape, each unit gets room for its own size and no more") {
  for (const Shape& shape : built_in_shapes().rows()) {
    if (shape.listed || shape.keeps_layout) continue;
    INFO(shape.name);
    Scenario scenario = scene(R"("map": {"width": 200, "height": 200}, "ticks": 1,
      "unit_types": {"tank": {"radius": 0.9}, "giant": {"radius": 2}}, "formation": {"sizing": "own"},
      "groups": [{"name": "a", "units": [{"count": 40}, {"type": "tank", "count": 2}, {"type": "giant", "count": 1}], "spawn": {"around": [20, 100]}}],
      "orders": [{"group": "a", "goal": [100, 100], "facing": 30}])");
    scenario.orders[0].tactics.formation.shape = shape.name;
    const auto spread = [](const State& state) {
      double sum = 0;
      for (const Vec2 slot : state.units.slot) sum += distance(slot, {100, 100});
      return sum;
    };
    const State own = play_out(scenario);
    CHECK((own.plans.front().unplaced == 0 && own.plans.front().moved_slots == 0));
    CHECK(narrowest_gap(own.units, own.units.slot) > 0.25);
    scenario.orders[0].tactics.formation.sizing = "largest";
    CHECK(spread(own) < 0.65 * spread(play_out(scenario)));
  }
}

TEST_CASE("fitting walls keeps the listed slots of a corridor, and moves only the one in the wall") {
  Scenario scenario =
      scene(R"("map": {"width": 30, "height": 12, "walls": [[10, 0, 20, 5], [10, 6, 20, 6]]}, "ticks": 1,
    "formation": {"shape": "custom", "slots": [[0, 0], [1, 0], [2, 0], [3, 0], [-4, 2]]},
    "groups": [{"name": "a", "count": 5, "spawn": {"around": [4, 5]}}], "orders": [{"group": "a", "goal": [15.5, 5.5], "facing": 0}])");
  CHECK(play_out(scenario).plans.front().moved_slots == 4);
  scenario.orders[0].tactics.formation.fitting = "walls";
  CHECK(play_out(scenario).plans.front().moved_slots == 1);
}

}  // namespace muster::test
