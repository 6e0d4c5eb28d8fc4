#include "simulation/scenes.hpp"

namespace muster::test {
namespace {

/// How much farther the 50 slow units are behind their slots, along x, than the 50 fast ones.
double lag_of_the_slow(const State& state) {
  double lag = 0;
  for (std::size_t unit = 0; unit < state.units.size(); ++unit) {
    const double gap = state.units.steering_target[unit].position.x - state.units.position[unit].x;
    lag += (state.units.speed[unit] < 3 ? gap : -gap) / 50;
  }
  return lag;
}

Scenario duel(const std::string& red, const std::string& blue) {
  return scene(R"("map": {"width": 60, "height": 20}, "unit_types": {"red": {"combat": )" + red +
               R"(}, "blue": {"combat": )" + blue + R"(}},
    "groups": [{"name": "red", "type": "red", "team": "red", "spawn": {"positions": [[27, 10]]}},
               {"name": "blue", "type": "blue", "team": "blue", "spawn": {"positions": [[33, 10]]}}])");
}

}  // namespace

TEST_CASE("moderation keeps the slow units of a wedge in their slots") {
  Scenario scenario = bundled("wedge-march");
  double lag = 0;
  const auto watch = [&](const State& now) {
    const double x = centre_of_group(now, 0).x;
    if (x > 40 && x < 65) lag = std::max(lag, lag_of_the_slow(now));
  };
  const State moderated = play_out(scenario, watch);
  CHECK(lag < 0.75);
  CHECK(moderated.march.straight_error_peak.value_or(9) < 0.75);
  CHECK(moderated.heading(0) == Approx(90).margin(1));
  scenario.orders[0].tactics.march.moderation = false;
  const State unmoderated = play_out(scenario, watch);
  CHECK(lag > 5);
  CHECK(unmoderated.march.straight_error_peak.value_or(0) > 3);
  CHECK((arrived(moderated) == 100 && arrived(unmoderated) == 100));
}

TEST_CASE("a fixed formation stays rigid through a turn and the loss of its leader") {
  std::vector<Vec2> shape;
  double strain = 0;
  double fastest_slot = 0;
  const State state = play_out(bundled("fixed-wheel"), [&](const State& now) {
    if (now.march.ticks == 40) shape = now.units.position;
    for (std::size_t a = 0; a < shape.size(); ++a) {
      if (now.units.steered_by[a]) fastest_slot = std::max(fastest_slot, length(now.units.steering_target[a].velocity));
      for (std::size_t b = 0; b < a; ++b) {
        if (!now.units.alive[a] || !now.units.alive[b]) continue;
        const double apart = distance(now.units.position[a], now.units.position[b]);
        strain = std::max(strain, std::abs(apart - distance(shape[a], shape[b])));
      }
    }
  });
  CHECK(strain < 0.5);
  CHECK((fastest_slot > 2 && fastest_slot <= 3));
  CHECK((state.march.leader_changes == 1 && arrived(state) == 26));
}

TEST_CASE("a halted formation that loses a flank stays put at any facing, but only with drift correction") {
  Scenario scenario = bundled("lost-flank");
  for (const double facing : {0.0, 37.0, 90.0, 179.5, -180.0, -101.0}) {
    scenario.orders[0].facing = facing;
    const State state = play_out(scenario);
    INFO(facing);
    CHECK(state.march.anchor_drift.value_or(9) < 0.01);
    CHECK(state.march.anchor_spin.value_or(9) < 0.1);
    CHECK((living(state) == 8 && arrived(state) == 8));
  }
  scenario.orders[0].tactics.march.drift_correction = false;
  const State state = play_out(scenario);
  CHECK(state.march.anchor_drift.value_or(0) > 3);
  CHECK(state.march.anchor_spin.value_or(0) > 30);
  CHECK(arrived(state) < 4);
}

TEST_CASE("a line breaks at a gap and is a line again well before its goal") {
  Scenario scenario = bundled("line-through-gap");
  scenario.orders[0].tactics.movement.model = GENERATE("orca", "steering", "flocking", "tiles");
  INFO(scenario.orders[0].tactics.movement.model);
  double depth = 1e9;
  const State state = play_out(scenario, [&](const State& now) {
    const auto [last, first] = std::ranges::minmax(now.units.position, {}, &Vec2::x);
    if (last.x > 60 && last.x < 75) depth = std::min(depth, first.x - last.x);
  });
  CHECK(depth < 1.5);
  CHECK((state.march.breaks == 1 && state.march.reform_seconds.size() == 1 && arrived(state) == 20));
}

TEST_CASE("a formation narrows where that is enough, and otherwise breaks") {
  Scenario scenario = bundled("narrowing");
  CHECK(play_out(scenario).march.breaks == 0);
  scenario.orders[0].tactics.march.narrowing = false;
  const State state = play_out(scenario);
  CHECK((state.march.breaks == 1 && arrived(state) == 21));
}

TEST_CASE("a march takes a new way when the old one closes") {
  const State state = play_out(scene(R"("map": {"width": 90, "height": 60}, "march": {"mode": "anchor"},
    "groups": [{"name": "a", "count": 16, "spawn": {"around": [8, 20]}}], "orders": [{"group": "a", "goal": [80, 20]}],
    "events": [{"tick": 100, "type": "set_terrain", "rect": [44, 0, 3, 40]}])"));
  CHECK((arrived(state) == 16 && state.march.breaks == 0 && state.march.error_peak < 0.75));
}

TEST_CASE("squads hold the slots of their company, and companies those of the army") {
  const State state = play_out(bundled("army-of-companies"));
  CHECK(arrived(state) == 84);
  Vec2 army;
  for (int company = 0; company < 3; ++company) {
    std::vector<Vec2> squads(3);
    for (int squad = 0; squad < 3; ++squad) squads[squad] = centre_of_group(state, 3 * company + squad);
    std::ranges::sort(squads, {}, &Vec2::y);
    CHECK(distance(squads[1] - squads[0], Vec2{8, 8} / std::sqrt(2)) < 0.1);
    CHECK(distance(squads[1] - squads[2], Vec2{8, -8} / std::sqrt(2)) < 0.1);
    army += (squads[0] + squads[1] + squads[2]) / 9;
  }
  CHECK(distance(army, {152, 50}) < 0.1);
}

TEST_CASE("strangers go round a formation only if it keeps them out") {
  Scenario scenario = bundled("keep-out");
  scenario.orders[1].tactics.march.mode = GENERATE("free", "anchor");
  const auto intrusions = [&] {
    int count = 0;
    const State state = play_out(scenario, [&](const State& now) {
      for (std::size_t unit = 36; unit < 48; ++unit) {
        const Vec2 from_guard = now.units.position[unit] - Vec2{32, 20};
        count += std::max(std::abs(from_guard.x), std::abs(from_guard.y)) < 6.25 ? 1 : 0;
      }
    });
    CHECK(arrived(state) == 48);
    return count;
  };
  CHECK(intrusions() == 0);
  scenario.orders[0].tactics.march.keep_out = false;
  CHECK(intrusions() > 100);
}

TEST_CASE("a play takes its slots through their keyframes and after their mark") {
  std::vector<double> nearest(2, 1e9);
  double loosest_marking = 0;
  const State state = play_out(bundled("set-play"), [&](const State& now) {
    double to_runner = 1e9;
    for (int unit = 0; unit < 5; ++unit) {
      const Vec2 at = now.units.position[unit];
      nearest = {std::min(nearest[0], distance(at, {40, 12})), std::min(nearest[1], distance(at, {26, 32}))};
      to_runner = std::min(to_runner, distance(at, now.units.position[5]));
    }
    if (now.tick > 220) loosest_marking = std::max(loosest_marking, to_runner);
  });
  CHECK((nearest[0] < 0.4 && nearest[1] < 0.4));
  CHECK(loosest_marking < 2.5);
  for (const Vec2 end : {Vec2{36, 14}, Vec2{46, 31}, Vec2{24, 15}, Vec2{10, 18}, Vec2{50.5, 16}}) {
    CHECK(std::ranges::any_of(state.units.position, [&](Vec2 at) { return distance(at, end) < 0.2; }));
  }
}

TEST_CASE("a play's slots travel with a marching anchor") {
  double ahead = 0;
  const State state = play_out(scene(R"("map": {"width": 90, "height": 30}, "march": {"mode": "anchor", "speed": 1.5},
    "groups": [{"name": "a", "spawn": {"positions": [[9, 13], [9, 15], [9, 17]]}}], "formation": {"shape": "line"},
    "orders": [{"group": "a", "goal": [70, 15], "play": {"slots": [{"slot": 1, "times": [8], "points": [[6, 0]]}]}}])"),
                               [&](const State& now) {
                                 if (now.tick == 400) ahead = now.units.position[1].x - now.units.position[0].x;
                               });
  CHECK(ahead == Approx(6).margin(0.03));
  CHECK(distance(state.units.position[1], {76, 15}) < 0.2);
}

TEST_CASE("a squad stands in cover at every stop") {
  const Scenario scenario = bundled("cover-to-cover");
  const std::vector<Vec2>& cover = scenario.orders[0].play.cover;
  std::vector<bool> visited(cover.size());
  play_out(scenario, [&](const State& now) {
    for (std::size_t point = 0; point < cover.size(); ++point) {
      for (const Vec2 at : now.units.position) visited[point] = visited[point] || distance(at, cover[point]) < 0.5;
    }
  });
  CHECK(visited == std::vector<bool>(cover.size(), true));
}

TEST_CASE("equals fall together, whatever their numbers") {
  const State state = play_out(duel(R"({"flee_below": 0})", R"({"flee_below": 0})"));
  CHECK(state.tally.casualties == 2);
}

TEST_CASE("on tiles, diagonal neighbours can strike") {
  Scenario scenario = duel(R"({"flee_below": 0})", R"({"flee_below": 0, "health": 50})");
  for (Group& group : scenario.groups) group.tactics.movement.model = "tiles";
  scenario.groups[1].spawn.positions = {{30, 13}};
  CHECK(play_out(scenario).tally.casualties == 1);
}

TEST_CASE("attackers close in to a range shorter than the arrival radius") {
  Scenario scenario = duel(R"({"range": 0.05})", R"({"range": 0.05, "flee_below": 0, "health": 50})");
  for (const char* model : {"orca", "steering"}) {
    for (Group& group : scenario.groups) group.tactics.movement.model = model;
    scenario.arrival_radius = 0.6;
    CHECK(play_out(scenario).tally.casualties == 1);
  }
}

TEST_CASE("a fight that cannot come to blows is given up, and the order carried out") {
  const Scenario scenario = scene(R"(
    "map": {"width": 40, "height": 21, "walls": [[0, 0, 40, 10], [0, 11, 40, 10]]}, "movement": {"model": "tiles"},
    "unit_types": {"default": {"combat": {"flee_below": 0.6}}}, "assignment": {"cost": "squared"},
    "groups": [{"name": "a", "team": "a", "count": 6, "spawn": {"around": [5, 10.5]}},
               {"name": "b", "team": "b", "count": 5, "spawn": {"around": [35, 10.5]}}],
    "orders": [{"group": "a", "goal": [12, 10.5]}, {"group": "b", "goal": [22, 10.5]}])");
  const State state = play_out(scenario);
  CHECK((state.tally.fled > 0 && state.tick < scenario.ticks));
  CHECK(arrived(state) == living(state));
}

TEST_CASE("nobody attacks a higher level") {
  const State state = play_out(duel(R"({"level": 2})", R"({"flee_below": 0})"));
  CHECK((state.health[0] == 100 && !state.units.alive[1]));
}

TEST_CASE("the wounded run away") {
  const State state = play_out(duel(R"({"health": 1000})", R"({"flee_below": 0.7})"));
  CHECK((state.tally.fled == 1 && state.tally.casualties == 0));
  CHECK(state.units.position[1].x - state.units.position[0].x > 3);
}

TEST_CASE("there is no fight within a team, without one, or through a wall") {
  Scenario scenario = duel("{}", "{}");
  SECTION("one team") { scenario.groups[1].team = "red"; }
  SECTION("no team") { scenario.groups[1].team = ""; }
  SECTION("a wall") { scenario.map.fill({30, 0, 1, 20}, Tile::of_weight(kWallWeight)); }
  CHECK(play_out(scenario).health == std::vector<double>{100, 100});
}

TEST_CASE("survivors of a fight re-form and finish their order") {
  Scenario scenario = bundled("skirmish");
  for (scenario.seed = 1; scenario.seed <= 4; ++scenario.seed) {
    for (Order& order : scenario.orders) order.tactics.march.mode = scenario.seed % 2 == 0 ? "free" : "anchor";
    const State state = play_out(scenario);
    CHECK((state.tally.casualties > 0 && state.tally.fled > 0 && !state.march.reform_seconds.empty()));
    CHECK(living(state) + state.tally.casualties == 61);
    CHECK(arrived(state) == living(state));
    CHECK(state.tick < scenario.ticks);
  }
}

TEST_CASE("marches and fights are the same on two threads and without SIMD") {
  Scenario scenario = bundled("skirmish");
  for (Group& group : scenario.groups) group.units[0].count = 600;
  scenario.groups[0].spawn.around = {{32, 30}};
  scenario.groups[1].spawn.around = {{68, 30}};
  scenario.ticks = 250;
  const auto ignore = [](const State&) {};
  const State one = play_out(scenario, ignore);
  const State two = play_out(scenario, ignore, {.threads = 2, .simd = false});
  CHECK(one.tally.casualties > 0);
  CHECK((one.units.position == two.units.position && one.health == two.health));
}

}  // namespace muster::test
