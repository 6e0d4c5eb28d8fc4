#include "muster/motion/models.hpp"
#include "muster/world/grid.hpp"
#include "support/catch.hpp"
#include "tiles_arena.hpp"

namespace muster {
namespace {

/// Runs the test once with each model.
struct EitherArena : test::TilesArena {
  explicit EitherArena(Grid map) : TilesArena(std::move(map)) {
    const std::string name = GENERATE("tiles", "pibt");
    UNSCOPED_INFO(name);
    if (name == "pibt") model = make_pibt_model();
    cells_are_exclusive = name == "tiles";
  }
};

TEST_CASE("on nodes: without diagonals, every step is straight") {
  EitherArena arena(Grid(30, 20));
  arena.navigation.method = GENERATE("dijkstra", "astar");
  arena.grid.fill({14, 0, 1, 16}, Tile::of_weight(kWallWeight));
  arena.movement.diagonals = false;
  arena.dt = 1.0 / 6;
  arena.add({1, 1}, {28, 3});
  SECTION("alone, by a shortest route") {
    REQUIRE(arena.run(120));
    CHECK(arena.travelled == Approx(27 + 15 + 13));
  }
  SECTION("in a crowd") {
    for (int i = 0; i < 16; ++i) arena.add({20 + i % 4, 8 + i / 4}, {2 + i / 4, 8 + i % 4}, 1);
    for (int i = 0; i < 16; ++i) arena.add({2 + i / 4, 8 + i % 4}, {20 + i / 4, 8 + i % 4}, 2);
    int off_the_lines = 0;
    do {
      arena.step();
      for (const Vec2 at : arena.units.position)
        off_the_lines += std::fmod(at.x, 1) != 0.5 && std::fmod(at.y, 1) != 0.5;
    } while (!arena.home() && arena.tick < 1000);
    CHECK(arena.run(1));
    CHECK(off_the_lines == 0);
  }
}

TEST_CASE("on nodes: units that do not yield are never moved, and are gone round by a far door") {
  EitherArena arena(Grid(30, 70));
  for (const Rect& wall : {Rect{15, 0, 1, 4}, {15, 7, 1, 60}}) arena.grid.fill(wall, Tile::of_weight(kWallWeight));
  const int kind = GENERATE(0, 1, 2, 3);
  for (int y = 4; y < 7; ++y) {
    const int guard = arena.add({15, y}, {15, y}, 1, 0.35, std::array{3.0, 3.0, 0.0, 0.001}[kind]);
    arena.units.holds[guard] = kind == 0 ? 1 : 0;
    arena.units.team[guard] = kind == 1 ? 1 : 0;
  }
  for (int i = 0; i < 6; ++i) arena.units.team[arena.add({2 + i % 2, 3 + i / 2}, {25 + i % 2, 3 + i / 2})] = 0;
  bool moved = false;
  do {
    arena.step();
    for (int guard = 0; guard < 3; ++guard) moved |= arena.units.velocity[guard] != Vec2{};
  } while (!arena.home() && arena.tick < 1300);
  CAPTURE(kind);
  CHECK(arena.run(1));
  CHECK_FALSE(moved);
}

TEST_CASE("on nodes: an idle friend steps aside and comes back") {
  EitherArena arena(grid_from_rows({"..........", "###.######"}));
  arena.add({0, 0}, {9, 0});
  arena.units.has_slot[arena.add({3, 0}, {3, 0}, -1)] = 0;
  REQUIRE(arena.run(100));
  for (int tick = 0; tick < 10; ++tick) arena.step();
  CHECK(arena.units.position[1] == Vec2{3.5, 0.5});
  CHECK(arena.travelled == Approx(9 + 2));
}

TEST_CASE("on nodes: heavy ground slows a unit by its weight") {
  EitherArena arena(Grid(10, 1));
  arena.grid.fill({3, 0, 3, 1}, Tile::of_weight(4));
  arena.movement.terrain_slows = true;
  arena.add({0, 0}, {9, 0});
  REQUIRE(arena.run(200));
  CHECK(arena.tick == Approx((6 + 3 * 4) / 3.0 / arena.dt).margin(4));
}

TEST_CASE("on nodes: a unit added in the way of a step is not run into") {
  EitherArena arena(Grid(10, 3));
  arena.add({0, 1}, {9, 1});
  arena.step();
  arena.units.has_slot[arena.add({1, 1}, {1, 1}, -1)] = 0;
  arena.give_orders();
  CHECK(arena.run(150));
}

TEST_CASE("on nodes: a block keeps the pace of its steering targets") {
  EitherArena arena(Grid(50, 4));
  for (int i = 0; i < 16; ++i) arena.units.steered_by[arena.add({i / 4, i % 4}, {45 + i / 4, i % 4})] = kByMarch;
  for (int tick = 0; tick < 300; ++tick) {
    for (int i = 0; i < 16; ++i)
      arena.units.steering_target[i] = {centre_of({i / 4, i % 4}) + Vec2{0.135 * tick, 0}, {2.7, 0}};
    arena.step();
  }
  CHECK(arena.faults == 0);
  for (int i = 0; i < 16; ++i) CHECK(distance(arena.units.position[i], arena.units.steering_target[i].position) < 1);
}

}  // namespace
}  // namespace muster
