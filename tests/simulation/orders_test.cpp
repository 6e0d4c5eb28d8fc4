#include <set>

#include "simulation/scenes.hpp"

namespace muster::test {
namespace {

const std::string kPlain = R"("map": {"width": 60, "height": 40},)";
const std::string kSquad = R"("groups": [{"name": "a", "count": 12, "spawn": {"around": [8, 20]}}],)";

}  // namespace

TEST_CASE("crowds of mixed sizes spawn apart, compactly, and on their own side of a wall") {
  Scenario scenario = scene(R"("map": {"width": 60, "height": 60, "walls": [[32, 0, 1, 60]]},
    "unit_types": {"tank": {"radius": 1.2}},
    "groups": [{"name": "a", "units": [{"type": "tank", "count": 5}, {"count": 60}], "spawn": {"around": [30, 30]}},
               {"name": "b", "count": 60, "spawn": {"around": [30, 30]}},
               {"name": "c", "spawn": {"positions": [[30, 30]]}}])");
  for (scenario.seed = 1; scenario.seed <= 10; ++scenario.seed) {
    const Units units = Simulation(scenario).state().units;
    REQUIRE(units.size() == 126);
    CHECK(narrowest_gap(units, units.position) > 0.1);
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      REQUIRE(units.position[unit].x <= 32 - units.radius[unit]);
      REQUIRE(distance(units.position[unit], {30, 30}) < 18);
    }
  }
}

TEST_CASE("the spawn follows the seed and not the algorithm") {
  Scenario scenario = scene(kPlain + kSquad + R"("orders": [{"group": "a", "goal": [50, 20]}])");
  const std::vector<Vec2> first = Simulation(scenario).state().units.position;
  scenario.orders[0].tactics.assignment.algorithm = "greedy";
  CHECK(Simulation(scenario).state().units.position == first);
  ++scenario.seed;
  CHECK(Simulation(scenario).state().units.position != first);
}

TEST_CASE("a rectangle is packed if need be, and refused if too small") {
  Scenario scenario = scene(kPlain + R"("groups": [{"name": "a", "count": 49, "spawn": {"rect": [5, 5, 5, 5]}}])");
  const Units units = Simulation(scenario).state().units;
  CHECK(narrowest_gap(units, units.position) >= 0);
  for (const Vec2 at : units.position) CHECK(std::max(std::abs(at.x - 7.5), std::abs(at.y - 7.5)) <= 2.5);
  scenario.groups[0].count = 80;
  CHECK(mentions(error_of([&] { Simulation{scenario}; }), "groups.a.spawn: the free ground there has no room for 80"));
}

TEST_CASE("units on one point part, and one in a wall is moved out") {
  const State state = play_out(scene(R"("map": {"width": 20, "height": 20, "walls": [[10, 10, 4, 4]]},
    "groups": [{"name": "a", "spawn": {"positions": [[5, 5], [5, 5], [5, 5], [11, 12]]}}])"));
  CHECK(narrowest_gap(state.units, state.units.position) > -0.05);
  CHECK(warned(state, "groups.a.spawn.positions: 1 of them"));
  CHECK(state.tick < 200);
}

TEST_CASE("for tiles, spawn points and slots lie on cells of their own") {
  Simulation simulation(scene(kPlain + R"("movement": {"model": "tiles"}, "unit_types": {"default": {"radius": 0.1}},
    "formation": {"spacing": 0.4}, "orders": [{"group": "a", "goal": [50, 20]}, {"group": "b", "goal": [50, 20]}],
    "groups": [{"name": "a", "count": 30, "spawn": {"around": [8, 20]}},
               {"name": "b", "spawn": {"positions": [[8.1, 20.1], [8.2, 20.2]]}}])"));
  const auto own_cells = [](const std::vector<Vec2>& points) {
    std::set<std::pair<double, double>> cells;
    for (const Vec2 point : points) {
      if (point == centre_of(cell_of(point))) cells.emplace(point.x, point.y);
    }
    return cells.size();
  };
  CHECK(own_cells(simulation.state().units.position) == 32);
  simulation.step();
  CHECK(own_cells(simulation.state().units.slot) == 32);
}

TEST_CASE("faults name their key") {
  const auto faults = [](const std::string& keys) { return error_of([&] { scene(kPlain + keys); }); };
  CHECK(mentions(faults(kSquad + R"("orders": [{"group": "b", "goal": [1, 1]}])"), "orders.0.group: \"b\" is unknown"));
  CHECK(mentions(faults(kSquad + R"("orders": [{"group": "a", "goal": [20, 50]}])"), "are x and y swapped?"));
  CHECK(mentions(faults(kSquad + R"("events": [{"type": "set_terrain"}])"), "events.0.rect: is missing"));
  CHECK(mentions(faults(R"("groups": [{"name": "a", "count": 2}])"), "groups.a.spawn: give exactly one"));
  CHECK(mentions(faults(R"("groups": [{"name": "a", "count": 2, "spawn": {"positions": [[1, 1]]}}])"),
                 "1 positions for 2"));
  CHECK(mentions(faults(R"("groups": [{"name": "a", "members": ["b"]}, {"name": "b", "members": ["a"]}])"),
                 "contain each other"));
  CHECK(mentions(faults(kSquad + R"("orders": [{"group": "a", "goal": [1, 1], "formation": {"shape": "custom"}}])"),
                 "orders.0.formation.slots"));
  CHECK(mentions(
      faults(kSquad + R"("orders": [{"group": "a", "goal": [1, 1], "play": {"slots": [{"slot": 0, "mark": "a"}]}}])"),
      "orders.0.play.duration"));
}

TEST_CASE("a run settles with everyone at rest, facing the way they came") {
  const State state = play_out(scene(kPlain + R"("groups": [{"name": "a", "spawn": {"positions": [[9, 5], [11, 5]]}}],
    "orders": [{"group": "a", "goal": [10, 30]}])"));
  CHECK(arrived(state) == 2);
  CHECK(state.tick < 250);
  CHECK(state.units.velocity == std::vector<Vec2>(2));
  CHECK(state.units.slot == std::vector<Vec2>{{9.25, 30}, {10.75, 30}});
  CHECK(state.heading(0) == 90);
}

TEST_CASE("groups keep off each other's slots, but take spots that are being left") {
  const std::string groups = R"("groups": [{"name": "a", "count": 16, "spawn": {"around": [10, 20]}},
                                           {"name": "b", "count": 16, "spawn": {"around": [50, 20]}}],)";
  const State traded = play_out(
      scene(kPlain + groups + R"("orders": [{"group": "a", "goal": [50, 20]}, {"group": "b", "goal": [10, 20]}])"));
  CHECK(traded.plans[0].moved_slots + traded.plans[1].moved_slots == 0);
  const State shared = play_out(
      scene(kPlain + groups + R"("orders": [{"group": "a", "goal": [30, 20]}, {"group": "b", "goal": [30, 20]}])"));
  CHECK(arrived(shared) == 32);
  CHECK(narrowest_gap(shared.units, shared.units.slot) > 0);
}

TEST_CASE("an unreachable goal or one in a wall gets a warning and an early end") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  const std::string walled =
      R"("map": {"width": 60, "height": 40, "walls": [[30, 0, 6, 40]]}, "march": {"mode": ")" + mode + "\"}," + kSquad;
  const State cut_off = play_out(scene(walled + R"("orders": [{"group": "a", "goal": [50, 20]}])"));
  CHECK(arrived(cut_off) == 0);
  CHECK(warned(cut_off, "no way to their slots"));
  CHECK(cut_off.tick < 400);
  const State in_wall = play_out(scene(walled + R"("orders": [{"group": "a", "goal": [35, 20]}])"));
  CHECK(arrived(in_wall) == 12);
  CHECK(warned(in_wall, "is in a wall"));
}

TEST_CASE("a new order replaces the old at once, and a queued one waits") {
  Scenario scenario = scene(kPlain + kSquad + R"("orders": [{"group": "a", "goal": [50, 20]},
    {"tick": 20, "group": "a", "goal": [8, 8], "formation": {"shape": "circle"}}])");
  const auto farthest_east = [&] {
    double east = 0;
    const State state = play_out(scenario, [&](const State& now) { east = std::max(east, centre_of_group(now, 0).x); });
    CHECK(distance(centre_of_group(state, 0), {8, 8}) < 0.1);
    CHECK(state.tally.reassignments == 1);
    return east;
  };
  CHECK(farthest_east() < 13);
  scenario.orders[1].queued = true;
  CHECK(farthest_east() > 49.8);
}

TEST_CASE("an order can be given in mid-run") {
  Simulation simulation(scene(kPlain + kSquad + R"("seed": 2)"));
  while (!simulation.finished()) simulation.step();
  Order order;
  order.goal = {30, 30};
  CHECK(mentions(error_of([&] { simulation.give(order); }), "order.group"));
  order.group = "a";
  simulation.give(order);
  while (!simulation.finished()) simulation.step();
  CHECK(arrived(simulation.state()) == 12);
}

TEST_CASE("an order to part of an army detaches it, and the next to the army takes it back") {
  Scenario scenario =
      scene(kPlain + R"("groups": [{"name": "all", "members": ["a", "b"], "formation": {"shape": "line"}},
      {"name": "a", "count": 4, "spawn": {"around": [8, 15]}}, {"name": "b", "count": 4, "spawn": {"around": [8, 25]}}],
    "orders": [{"group": "all", "goal": [50, 20], "march": {"mode": "anchor"}}, {"tick": 60, "group": "b", "goal": [8, 35]},
               {"tick": 600, "group": "all", "goal": [30, 20]}])");
  const State joined = play_out(scenario);
  CHECK(distance((centre_of_group(joined, 1) + centre_of_group(joined, 2)) / 2, {30, 20}) < 0.1);
  scenario.orders.pop_back();
  const State split = play_out(scenario);
  CHECK(distance(centre_of_group(split, 1), {50, 20}) < 0.1);
  CHECK(distance(centre_of_group(split, 2), {8, 35}) < 0.1);
}

TEST_CASE("on tiles, units of odd and even widths all reach their slots") {
  const State state =
      play_out(scene(kPlain + R"("movement": {"model": "tiles"}, "unit_types": {"cart": {"radius": 0.7}},
    "groups": [{"name": "a", "units": [{"count": 12}, {"type": "cart", "count": 4}], "spawn": {"around": [8, 20]}}],
    "orders": [{"group": "a", "goal": [40, 24]}])"));
  CHECK(arrived(state) == 16);
  CHECK(state.units.slot == state.plans[0].slots);
}

TEST_CASE("units with no ground left keep the cells under them") {
  const State state = play_out(scene(kPlain + kSquad + R"("orders": [{"group": "a", "goal": [50, 20]}],
    "events": [{"tick": 20, "type": "set_terrain", "rect": [0, 0, 60, 40]}])"));
  CHECK(warned(state, "no ground to move to"));
  CHECK(state.tick < 100);
}

TEST_CASE("waypoints are passed in every mode") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  double nearest = 1e9;
  const State state = play_out(scene(kPlain + kSquad + R"("march": {"mode": ")" + mode +
                                     R"("}, "orders": [{"group": "a", "waypoints": [[30, 6]], "goal": [50, 32]}])"),
                               [&](const State& now) {
                                 nearest = std::min(nearest, distance(centre_of_group(now, 0), {30, 6}));
                               });
  CHECK(nearest < 2.5);
  CHECK(arrived(state) == 12);
}

TEST_CASE("an assignment under a budget comes late and is the same") {
  Scenario scenario = scene(kPlain + kSquad + R"("orders": [{"group": "a", "goal": [50, 20]}])");
  const Plan at_once = play_out(scenario).plans.at(0);
  scenario.orders[0].tactics.assignment.work_per_tick = 1;
  const Plan late = play_out(scenario).plans.at(0);
  CHECK(late.delay_ticks > 3);
  CHECK(late.slots == at_once.slots);
}

TEST_CASE("slots change hands only with reassign swap") {
  Scenario scenario = scene(kPlain + R"("assignment": {"algorithm": "in_order"}, "formation": {"spacing": 1.1},
    "groups": [{"name": "a", "count": 49, "spawn": {"around": [8, 20]}}], "orders": [{"group": "a", "goal": [30, 20]}])");
  const State kept = play_out(scenario);
  CHECK(kept.units.slot == kept.plans[0].slots);
  scenario.orders[0].tactics.assignment.reassign = "swap";
  const State swapped = play_out(scenario);
  CHECK(swapped.tally.slot_swaps > 0);
  CHECK(std::ranges::is_permutation(swapped.units.slot, kept.units.slot));
  CHECK(arrived(swapped) == 49);
}

TEST_CASE("boats and land units of one group each get slots in their own element") {
  const State state = play_out(scene(R"("map": {"rows": ["................", "................", "WWWWWWWWWWWWWWWW"]},
    "unit_types": {"boat": {"mobility": "boat"}}, "orders": [{"group": "a", "goal": [13, 1]}],
    "groups": [{"name": "a", "units": [{"count": 2}, {"type": "boat", "count": 2}], "spawn": {"around": [2, 1]}}])"));
  CHECK(arrived(state) == 4);
  CHECK((state.units.slot[1].y < 2 && state.units.slot[2].y > 2));
}

TEST_CASE("casters stand inside, and those that hard roles cannot place stay behind") {
  const State state = play_out(bundled("party-roles"));
  const auto from_goal = [&](int unit) { return distance(state.units.position[unit], {40, 8}); };
  for (int unit = 0; unit < 9; ++unit) CHECK((from_goal(unit) < 2.5) == (unit < 3));
  CHECK((state.plans[1].unplaced == 2 && state.plans[1].role_mismatches == 0));
  CHECK((state.plans[2].unplaced == 0 && state.plans[2].role_mismatches == 2));
  CHECK(warned(state, "orders.1: 2 of 9 units get no slot"));
}

TEST_CASE("a building goes up under a formation without trapping anyone") {
  const std::string model = GENERATE("orca", "steering", "tiles");
  const std::string orders = GENERATE("", R"({"group": "a", "goal": [30, 20]})");
  INFO(model << " " << orders);
  const State state =
      play_out(scene(kPlain + R"("movement": {"model": ")" + model + R"("}, "orders": [)" + orders + R"(],
    "groups": [{"name": "a", "count": 64, "spawn": {"around": [30, 20]}}],
    "events": [{"tick": 150, "type": "set_terrain", "rect": [26, 16, 8, 8]}])"));
  CHECK(state.terrain_changes.size() == 64);
  CHECK(state.terrain_changes.back().tick > 150);
  CHECK(arrived(state) == (orders.empty() ? 0 : 64));
  CHECK(state.tick < 900);
}

TEST_CASE("a door closes on a crowd, and the rest go round") {
  const State state = play_out(scene(R"("map": {"width": 60, "height": 40, "walls": [[29, 0, 2, 8], [29, 11, 2, 25]]},
    "groups": [{"name": "a", "count": 80, "spawn": {"around": [18, 10]}}], "orders": [{"group": "a", "goal": [48, 10]}],
    "events": [{"tick": 90, "type": "set_terrain", "rect": [29, 8, 2, 3]}])"));
  CHECK(state.terrain_changes.size() == 6);
  CHECK(state.terrain_changes.back().tick < 190);
  CHECK(arrived(state) == 80);
}

TEST_CASE("movement is told when a unit has left closing cells, or it would walk back over the old ground") {
  const Scenario scenario = scene(R"("map": {"width": 40, "height": 24}, "dt": 1, "movement": {"model": "tiles"},
    "groups": [{"name": "a", "spawn": {"positions": [[18.5, 12.5]]}}], "orders": [{"group": "a", "goal": [34, 12]}],
    "events": [{"tick": 1, "type": "set_terrain", "rect": [14, 3, 16, 18]}])");
  int mission = -1;
  std::int64_t revision = -1;
  int changes = 0;
  play_out(scenario, [&](const State& now) {
    if (now.units.mission[0] != mission) changes += now.revision != revision ? 1 : 0;
    mission = now.units.mission[0];
    revision = now.revision;
  });
  CHECK(changes == 3);  // The order, the way out, the order again.
}

TEST_CASE("units that were cut off set out once the trees are felled") {
  const State state = play_out(scene(R"("map": {"width": 60, "height": 40, "walls": [[30, 0, 2, 40]]},)" + kSquad +
                                     R"("orders": [{"group": "a", "goal": [50, 20]}],
    "events": [{"tick": 100, "type": "clear_terrain", "rect": [30, 5, 2, 4]}])"));
  CHECK(state.terrain_changes.front().tick == 100);
  CHECK(arrived(state) == 12);
}

TEST_CASE("slots are dealt anew when members join or leave, unless gaps are to be left") {
  Scenario scenario = scene(kPlain + kSquad + R"("formation": {"shape": "line"},
    "orders": [{"group": "a", "goal": [30, 20], "facing": 0}],
    "events": [{"tick": 50, "type": "add_units", "group": "a", "count": 4, "spawn": {"around": [50, 5]}},
               {"tick": 400, "type": "remove_units", "group": "a", "pick": "left", "count": 6}])");
  const State closed = play_out(scenario);
  CHECK((arrived(closed) == 10 && closed.tally.reassignments == 2 && closed.march.reform_seconds.size() == 2));
  CHECK(centre_of_group(closed, 0).y == Approx(20).margin(0.1));
  scenario.orders[0].tactics.formation.on_loss = "leave_gaps";
  const State open = play_out(scenario);
  CHECK((arrived(open) == 10 && open.tally.reassignments == 1));
  CHECK(centre_of_group(open, 0).y == Approx(24.5).margin(0.1));
}

TEST_CASE("a run ends when a whole group is gone, whatever it was doing") {
  const std::string mode = GENERATE("free", "anchor", "fixed");
  const State state = play_out(scene(kPlain + kSquad + R"("march": {"mode": ")" + mode + R"("},
    "orders": [{"group": "a", "waypoints": [[30, 9]], "goal": [50, 20]}, {"tick": 120, "group": "a", "goal": [9, 9]}],
    "events": [{"tick": 100, "type": "remove_units", "group": "a"}])"));
  CHECK(living(state) == 0);
  CHECK(state.tick < 125);
}

}  // namespace muster::test
