#include "muster/motion/models.hpp"

#include <array>
#include <deque>
#include <set>

#include "muster/world/grid.hpp"
#include "muster/world/map_generator.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"
#include "tiles_arena.hpp"

namespace muster {
namespace {

/// A step takes a tick.
struct PibtArena : test::TilesArena {
  explicit PibtArena(Grid map) : TilesArena(std::move(map)) {
    model = make_pibt_model();
    cells_are_exclusive = false;
    movement.diagonals = false;
    dt = 1.0 / 3;
  }
};

std::vector<Cell> shuffled_ground(const Grid& grid, Random& random) {
  std::vector<Cell> ground = test::all_cells(grid);
  std::erase_if(ground, [&](Cell cell) { return grid.at(cell) == Tile::of_weight(kWallWeight); });
  for (int i = 1; i < std::ssize(ground); ++i) std::swap(ground[i], ground[random.below(i + 1)]);
  return ground;
}

using Trio = std::array<Cell, 3>;

/// Tries every way to move one unit at a time, which for three on a grid reaches all that joint moves do.
bool trio_can_get_there(const std::vector<Cell>& ground, const Trio& start, const Trio& goal) {
  const auto key = [](const Trio& at) { return std::array{at[0].x, at[0].y, at[1].x, at[1].y, at[2].x, at[2].y}; };
  std::set seen = {key(start)};
  for (std::deque<Trio> open = {start}; !open.empty(); open.pop_front()) {
    for (int move = 0; move < 3 * kStraightStepCount; ++move) {
      Trio next = open.front();
      const Cell to = next[move % 3] + kSteps[move / 3];
      if (std::ranges::count(ground, to) == 0 || std::ranges::count(next, to) > 0) continue;
      next[move % 3] = to;
      if (seen.insert(key(next)).second) open.push_back(next);
    }
  }
  return seen.contains(key(goal));
}

TEST_CASE("pibt: a lone unit takes a shortest route in 4 or 8 directions") {
  PibtArena arena(grid_from_rows({"......", "....#.", "....#.", "....#."}));
  arena.movement.diagonals = GENERATE(false, true);
  arena.dt = 0.005;
  arena.add({0, 3}, {5, 3});
  REQUIRE(arena.run(735));
  CHECK(arena.travelled == Approx(arena.movement.diagonals ? 5 + 3 * std::sqrt(2.0) : 11).margin(0.03));
}

TEST_CASE("pibt: a file moves as one, and a full ring turns") {
  PibtArena file(Grid(12, 1));
  for (int x = 0; x < 6; ++x) file.add({x, 0}, {x + 6, 0}, x);
  CHECK(file.run(6));
  PibtArena ring(Grid(2, 2));
  const std::array<Cell, 4> corners = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  for (int i = 0; i < 4; ++i) ring.add(corners[i], corners[(i + 1) % 4], i);
  ring.dt = 0.05;
  CHECK(ring.run(7));
}

TEST_CASE("pibt: three units in a cramped place get home whenever brute force can get them there") {
  const std::vector<Grid> places = {grid_from_rows({".....", "##.##"}), grid_from_rows({"#.###", ".....", "#.#.#"}),
                                    grid_from_rows({"...##", ".#...", "...##"}), grid_from_rows({"....", "#.##"})};
  int solvable = 0;
  for (int seed = 0; seed < 60; ++seed) {
    PibtArena arena(places[seed % 4]);
    Random random(seed);
    const std::vector<Cell> starts = shuffled_ground(arena.grid, random);
    const std::vector<Cell> goals = shuffled_ground(arena.grid, random);
    for (int i = 0; i < 3; ++i) arena.add(starts[i], goals[i], i);
    const bool possible = trio_can_get_there(starts, {starts[0], starts[1], starts[2]}, {goals[0], goals[1], goals[2]});
    solvable += static_cast<int>(possible);
    CAPTURE(seed);
    CHECK(arena.run(300) == possible);
    CHECK(arena.faults == 0);
  }
  CHECK(solvable > 40);
  CHECK(solvable < 60);
}

TEST_CASE("pibt: packed maps are solved without overlap, at mixed speeds too") {
  for (int seed = 0; seed < 12; ++seed) {
    GeneratorConfig config;
    config.kind = std::array{"scattered", "rooms", "maze"}[seed % 3];
    config.passage_width = 2;
    config.room_size = 5;
    PibtArena arena(generate_map(config, 20, 20, seed));
    arena.movement.diagonals = seed % 2 == 1;
    arena.dt = 0.11;
    Random random(seed);
    const std::vector<Cell> starts = shuffled_ground(arena.grid, random);
    const std::vector<Cell> goals = shuffled_ground(arena.grid, random);
    for (std::size_t i = 0; i < starts.size() / 3; ++i) {
      arena.add(starts[i], goals[i], 0, 0.35, seed < 6 ? 3 : random.uniform(2, 6));
    }
    CAPTURE(seed);
    CHECK(arena.run(3000));
  }
}

TEST_CASE("pibt: units that may exchange goals never pass each other in a corridor") {
  PibtArena arena(Grid(12, 1));
  arena.swaps_slots = true;
  for (int x = 0; x < 5; ++x) arena.add({x, 0}, {11 - x, 0});
  CHECK(arena.run(8));
  CHECK(arena.travelled == Approx(5 * 7));
}

}  // namespace
}  // namespace muster
