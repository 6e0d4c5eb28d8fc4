#include "muster/world/grid.hpp"
#include "muster/world/map_generator.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"
#include "tiles_arena.hpp"

namespace muster {
namespace {

using test::TilesArena;

constexpr Tile kTilesWall = Tile::of_weight(kWallWeight);

/// Same cell, swap, following, diagonal, standing.
using ConflictCounts = std::array<std::int64_t, 5>;

ConflictCounts conflicts_in(const TilesArena& arena) {
  const TileConflicts& seen = arena.tally.conflicts;
  return {seen.same_cell, seen.swap, seen.following, seen.diagonal, seen.standing};
}

/// The cells that a unit passes through until all are home.
std::vector<Cell> cells_visited(TilesArena& arena, int unit) {
  std::vector<Cell> cells = {cell_of(arena.units.position[unit])};
  while (arena.tick == 0 || (!arena.home() && arena.tick < 1000)) {
    arena.step();
    if (cell_of(arena.units.position[unit]) != cells.back()) cells.push_back(cell_of(arena.units.position[unit]));
  }
  CHECK(arena.run(1));
  return cells;
}

/// Sends a unit from each open cell under `from` to one under `to`, in a seeded order.
void send_block(TilesArena& arena, const Rect& from, const Rect& to, int order, int seed = 1) {
  std::vector<Cell> goals = arena.grid.cells_under(to);
  Random random(seed);
  for (const Cell start : arena.grid.cells_under(from)) {
    std::swap(goals[random.below(static_cast<int>(goals.size()))], goals.back());
    arena.add(start, goals.back(), order);
    goals.pop_back();
  }
}

TEST_CASE("tiles: a lone unit takes a shortest route at its speed, then rests") {
  for (const Choice& method : navigation_choices()) {
    for (const double speed : {3.0, 70.0}) {
      CAPTURE(method.name, speed);
      TilesArena arena(Grid(40, 20));
      arena.navigation.method = method.name;
      arena.add({2, 3}, {32, 13}, 0, 0.35, speed);
      REQUIRE(arena.run(400));
      CHECK(arena.tick == std::ceil((20 + 10 * std::sqrt(2.0)) / speed / arena.dt));
      arena.step();
      CHECK(arena.units.velocity[0] == Vec2{});
    }
  }
}

TEST_CASE("tiles: routes mind weights") {
  for (const char* method : {"dijkstra", "astar"}) {
    TilesArena arena(grid_from_rows({".......", ".99999.", ".99999."}));
    arena.navigation.method = method;
    arena.add({0, 2}, {6, 2});
    for (const Cell cell : cells_visited(arena, 0)) CHECK(arena.grid.at(cell).weight == 1);
  }
}

TEST_CASE("tiles: of two that want one cell, the lower waits until the other has passed through") {
  TilesArena arena(Grid(5, 5));
  arena.add({1, 2}, {4, 2}, 0);
  arena.add({2, 1}, {2, 4}, 1);
  while (arena.units.position[0].x < 3.3) arena.step();
  CHECK(arena.units.position[1] == Vec2{2.5, 1.5});
  REQUIRE(arena.run(100));
  CHECK(arena.travelled == Approx(6));
  CHECK(conflicts_in(arena) == ConflictCounts{1, 0, 0, 0, 0});
}

TEST_CASE("tiles: of two that want each other's cell, the lower steps aside and repaths") {
  TilesArena arena(Grid(9, 3));
  arena.navigation.method = "astar";
  arena.add({3, 1}, {8, 1}, 0);
  arena.add({4, 1}, {0, 1}, 1);
  CHECK(cells_visited(arena, 1)[1] == Cell{3, 0});
  CHECK(arena.travelled == Approx(5 + 2 + 2 * std::sqrt(2.0)).margin(0.1));
  CHECK(conflicts_in(arena) == ConflictCounts{0, 1, 0, 0, 0});
  CHECK(arena.tally.repaths == 1);
}

TEST_CASE("tiles: a unit waits until the cell ahead is free") {
  TilesArena arena(Grid(8, 1));
  arena.add({1, 0}, {7, 0}, 0);
  arena.add({0, 0}, {5, 0}, 1);
  while (arena.units.position[0].x < 2.3) arena.step();
  CHECK(arena.units.position[1].x == 0.5);
  REQUIRE(arena.run(100));
  CHECK(conflicts_in(arena) == ConflictCounts{0, 0, 1, 0, 0});
}

TEST_CASE("tiles: of two diagonals that cross, the lower waits for the other's step") {
  TilesArena arena(Grid(4, 4));
  arena.add({1, 1}, {3, 3}, 0);
  arena.add({2, 1}, {0, 3}, 1);
  while (arena.units.position[0].x < 2.3) arena.step();
  CHECK(arena.units.position[1] == Vec2{2.5, 1.5});
  REQUIRE(arena.run(100));
  CHECK(arena.travelled == Approx(4 * std::sqrt(2.0)));
  CHECK(conflicts_in(arena) == ConflictCounts{0, 0, 0, 1, 0});
}

TEST_CASE("tiles: a standing unit moves, or is gone round, by priority") {
  TilesArena arena(grid_from_rows({".......", ".#####.", ".......", "###.###"}));
  arena.add({0, 2}, {6, 2}, 1);
  SECTION("one of higher priority is gone round") {
    arena.add({3, 2}, {3, 2}, 0);
    CHECK(cells_visited(arena, 1).size() == 1);
  }
  SECTION("one of lower priority steps out of the way and returns") {
    arena.add({3, 2}, {3, 2}, 2);
    CHECK(cells_visited(arena, 1) == std::vector<Cell>{{3, 2}, {3, 3}, {3, 2}});
  }
  CHECK(arena.tally.conflicts.standing == 1);
}

TEST_CASE("tiles: the cell to step aside to is chosen by distance or by path") {
  for (const auto& [choice, row] : {std::pair{"distance", 1}, {"path", 3}}) {
    // The second unit's goal lies to the north, where stepping aside would put it behind a wall.
    TilesArena arena(grid_from_rows({".########...", ".########...", "............", "............"}));
    arena.movement.tiles.step_aside = choice;
    arena.add({9, 2}, {11, 2}, 0);
    arena.add({10, 2}, {0, 0}, 1);
    CHECK(cells_visited(arena, 1)[1] == Cell{9, row});
  }
}

TEST_CASE("tiles: a unit hands its slot to one that stands in its way") {
  TilesArena arena(Grid(12, 1));
  arena.swaps_slots = true;
  for (int x = 0; x < 5; ++x) arena.add({x, 0}, {11 - x, 0});
  CHECK(arena.run(300));
  CHECK(arena.travelled == Approx(5 * 7));
}

TEST_CASE("tiles: ghosts pass through") {
  TilesArena arena(Grid(9, 1));
  arena.add({0, 0}, {8, 0}, 0);
  arena.units.ghost[arena.add({8, 0}, {0, 0}, 1)] = 1;
  REQUIRE(arena.run(54));
  CHECK(conflicts_in(arena) == ConflictCounts{});
}

TEST_CASE("tiles: units of other models are gone round") {
  TilesArena arena(Grid(12, 7));
  arena.add({0, 3}, {11, 3});
  arena.outsiders = {arena.units.add({5.2, 3.1}, 1.2, 3), arena.units.add({8.9, 4.4}, 0.35, 3)};
  CHECK(arena.run(150));
}

TEST_CASE("tiles: a group keeps to its slowest member's speed") {
  TilesArena arena(Grid(12, 3));
  arena.movement.group_speed = "slowest";
  arena.add({0, 0}, {10, 0}, 0, 0.35, 1);
  arena.add({0, 2}, {10, 2}, 0, 0.35, 5);
  CHECK_FALSE(arena.run(100));
  CHECK(arena.units.position[1].x == Approx(5.5));
}

TEST_CASE("tiles: a unit follows its lead, then returns to its slot") {
  TilesArena arena(Grid(30, 12));
  arena.add({1, 1}, {1, 10});
  arena.units.steered_by[0] = kByMarch;
  for (int tick = 0; tick < 200; ++tick) {
    arena.units.steering_target[0] = {{1.5 + 0.1 * tick, 1.5 + 0.02 * tick}, {2, 0.4}};
    arena.step();
    REQUIRE(distance(arena.units.position[0], arena.units.steering_target[0].position) < 1.5);
  }
  arena.units.steered_by[0] = kByNobody;
  CHECK(arena.run(200));
}

TEST_CASE("tiles: a new order or a new wall takes effect at once, and an unreachable slot is given up") {
  for (const char* method : {"dijkstra", "astar"}) {
    TilesArena arena(Grid(40, 12));
    arena.navigation.method = method;
    send_block(arena, {1, 1, 3, 3}, {35, 1, 3, 3}, 0);
    CHECK_FALSE(arena.run(33));
    arena.grid.fill({15, 0, 1, 10}, kTilesWall);
    arena.give_orders();
    REQUIRE(arena.run(600));
    for (Vec2& slot : arena.units.slot) slot.x -= 30;
    arena.give_orders();
    CHECK_FALSE(arena.run(30));
    arena.grid.fill({15, 0, 1, 12}, kTilesWall);
    arena.give_orders();
    CHECK_FALSE(arena.run(30));
    CHECK(arena.faults == 0);
    CHECK(std::ranges::count(arena.units.velocity, Vec2{}) == 9);
  }
}

TEST_CASE("tiles: a pile of units on one point comes apart") {
  TilesArena arena(Grid(30, 12));
  send_block(arena, {0, 0, 6, 5}, {20, 3, 6, 5}, 0);
  std::ranges::fill(arena.units.position, Vec2{5.2, 5.9});
  arena.run(150);
  arena.faults = 0;
  CHECK(arena.run(1500));
}

TEST_CASE("tiles: the cap on searches holds in every tick") {
  TilesArena arena(Grid(40, 20));
  arena.navigation = {"astar", 2};
  send_block(arena, {1, 5, 6, 6}, {30, 5, 6, 6}, 0);
  std::int64_t most = 0;
  while (arena.tick < 2000 && (arena.tick == 0 || !arena.home())) {
    const std::int64_t before = arena.tally.searches;
    arena.step();
    most = std::max(most, arena.tally.searches - before);
  }
  CHECK(arena.run(1));
  CHECK(most == 2);
  CHECK(arena.tally.searches >= 36);
}

TEST_CASE("tiles: on open ground a commander's search serves the whole group") {
  TilesArena arena(Grid(80, 30));
  arena.navigation = {"astar", 0, true};
  for (int row = 0; row < 5; ++row) arena.add({2, 2 + 3 * row}, {75, 12 + 3 * row});
  REQUIRE(arena.run(600));
  CHECK(arena.tally.searches == 1);
  CHECK(arena.travelled == Approx(5 * (63 + 10 * std::sqrt(2.0))).margin(0.5));
}

TEST_CASE("tiles: crowds pass each other in a passage of any width") {
  for (const double width : {1, 2, 4}) {
    TilesArena arena(Grid(44, 14));
    arena.grid.fill({18, 0, 8, 5}, kTilesWall);
    arena.grid.fill({18, 5 + width, 8, 14}, kTilesWall);
    send_block(arena, {2, 4, 5, 5}, {36, 4, 5, 5}, 0);
    send_block(arena, {36, 4, 5, 5}, {2, 4, 5, 5}, 1);
    CHECK(arena.run(2500));
  }
}

TEST_CASE("tiles: a solid block and a dead end fill in any order of arrival") {
  for (int seed = 0; seed < 3; ++seed) {
    TilesArena block(Grid(40, 20));
    send_block(block, {1, 6, 8, 8}, {26, 6, 8, 8}, 0, seed);
    CHECK(block.run(2000));
    TilesArena alley(Grid(24, 9));
    alley.grid.fill({15, 0, 9, 4}, kTilesWall);
    alley.grid.fill({15, 5, 9, 4}, kTilesWall);
    send_block(alley, {1, 3, 3, 3}, {15, 4, 9, 1}, 0, seed);
    CHECK(alley.run(2500));
  }
}

TEST_CASE("tiles: units of all sizes cross one another, each by a gap that it fits") {
  TilesArena arena(Grid(50, 30));
  for (const Rect& wall : {Rect{24, 0, 2, 8}, {24, 9, 2, 12}, {24, 25, 2, 5}}) arena.grid.fill(wall, kTilesWall);
  for (int i = 0; i < 3; ++i) {
    arena.add({4, 4 + 4 * i}, {45, 12 - 4 * i}, 0, 1.4, 2);
    arena.add({45, 4 + 4 * i}, {4, 4 + 4 * i}, 1, 0.8);
    arena.add({40, 4 + i}, {8, 6 - i}, 1, 0.5);
  }
  send_block(arena, {12, 6, 4, 4}, {34, 6, 4, 4}, 0);
  CHECK(arena.run(2500));
}

TEST_CASE("tiles: scattered units all get home on generated maps, with every method") {
  const std::vector<Choice> methods = navigation_choices();
  for (int seed = 0; seed < 18; ++seed) {
    GeneratorConfig config;
    config.kind = std::array{"scattered", "rooms", "maze"}[seed / 6];
    config.passage_width = 2;
    config.room_size = 6;
    TilesArena arena(generate_map(config, 30, 24, seed));
    arena.navigation.method = methods[seed % methods.size()].name;
    std::vector<Cell> ground = test::all_cells(arena.grid);
    std::erase_if(ground, [&](Cell cell) { return arena.grid.at(cell) == kTilesWall; });
    Random random(seed);
    for (int i = 0; i < 80; ++i) std::swap(ground[i], ground[i + random.below(static_cast<int>(ground.size()) - i)]);
    for (int i = 0; i < 40; ++i) arena.add(ground[i], ground[40 + i], i % 2);
    CAPTURE(seed);
    CHECK(arena.run(4000));
  }
}

}  // namespace
}  // namespace muster
