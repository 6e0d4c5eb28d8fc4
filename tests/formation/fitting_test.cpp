#include "muster/formation/fitting.hpp"

#include "muster/base/random.hpp"
#include "muster/world/grid.hpp"
#include "support/catch.hpp"

namespace muster {
namespace {

FittedSlots fitted_on(const Grid& map, const std::vector<Vec2>& slots, Vec2 goal, const std::vector<Disc>& taken = {}) {
  return fit_slots(TerrainView(map, "land", 0.35), {slots, goal, {0.5, 0.5}, 1.5, taken});
}

}  // namespace

TEST_CASE("fitting moves only the slots in a wall or off the map, to the nearest free spot") {
  Grid map(20, 10);
  map.fill({10, 4, 3, 3}, Tile::of_weight(kWallWeight));
  const FittedSlots fitted = fitted_on(map, {{5.25, 5.25}, {10.2, 5.5}, {8, -4}}, {6, 5});
  CHECK(fitted.moved == 2);
  CHECK(fitted.slots[0] == Vec2{5.25, 5.25});
  CHECK(fitted.slots[1] == Vec2{9.5, 5.5});
  CHECK(fitted.slots[2] == Vec2{8, 0.5});
}

TEST_CASE("a slot beyond a wall stays only if the way round is short") {
  const int wall_length = GENERATE(6, 55);
  Grid map(20, 60);
  map.fill({10, 0, 1, static_cast<double>(wall_length)}, Tile::of_weight(kWallWeight));
  const FittedSlots fitted = fitted_on(map, {{12.5, 2.5}}, {8.5, 2.5});
  CHECK(fitted.slots[0] == Vec2{wall_length == 6 ? 12.5 : 9.5, 2.5});
}

TEST_CASE("a goal in a wall moves to the side that the group can reach") {
  const FittedSlots fitted = fitted_on(grid_from_rows({"...###..", "...###.."}), {{5.5, 0.5}}, {5.5, 0.5});
  CHECK(fitted.goal == Vec2{2.5, 0.5});
  CHECK(fitted.slots[0] == Vec2{2.5, 0.5});
}

TEST_CASE("a passage in which two units cannot pass takes one slot, and a wider one takes them all") {
  const int width = GENERATE(1, 2);
  Grid map(20, 9, Tile::of_weight(kWallWeight));
  map.fill({0, 0, 8, 9}, Tile{});
  map.fill({8, 4, 12, static_cast<double>(width)}, Tile{});
  const FittedSlots fitted = fitted_on(map, {{12.5, 4.5}, {11, 4.5}, {14, 4.5}}, {12.5, 4.5});
  CHECK(fitted.slots[0] == Vec2{12.5, 4.5});
  CHECK(std::ranges::count_if(fitted.slots, [](auto slot) { return slot && slot->x > 8; }) == (width == 1 ? 1 : 3));
}

TEST_CASE("a crowd's slots in a wall move to open ground, not into the passage beside them") {
  Grid map(20, 9, Tile::of_weight(kWallWeight));
  map.fill({0, 0, 10, 9}, Tile{});
  map.fill({10, 4, 10, 1}, Tile{});
  const int count = GENERATE(1, 13);
  const FittedSlots fitted = fitted_on(map, std::vector<Vec2>(count, {14.5, 3.5}), {8.5, 4.5});
  CHECK(std::ranges::count_if(fitted.slots, [](auto slot) { return slot && slot->x > 10; }) == (count == 1 ? 1 : 0));
}

TEST_CASE("slots beyond the ground's room are left out") {
  const FittedSlots fitted = fitted_on(Grid(2, 1), {{0.5, 0.5}, {2, 0.5}, {3.5, 0.5}}, {0.5, 0.5});
  CHECK(std::ranges::count(fitted.slots, std::optional<Vec2>{}) == 1);
  CHECK(fitted.moved == 1);
}

TEST_CASE("fitted slots are clear of walls, each other and other groups on random ground") {
  Random random(5);
  for (int trial = 0; trial < 30; ++trial) {
    Grid map(40, 40);
    for (int wall = 0; wall < 25; ++wall) {
      map.fill({random.uniform(1, 40), random.uniform(1, 40), random.uniform(1, 5), random.uniform(1, 5)},
               Tile::of_weight(kWallWeight));
    }
    const TerrainView view(map, "land", 0.35);
    const Vec2 goal = {random.uniform(0, 40), random.uniform(0, 40)};
    std::vector<Vec2> wanted;
    for (int y = -4; y < 4; ++y) {
      for (int x = -4; x < 4; ++x) wanted.push_back(goal + Vec2{1.5 * x, 1.5 * y});
    }
    std::vector<Disc> taken = {{goal + Vec2{2, 1}, 1.4}};
    const FittedSlots fitted = fitted_on(map, wanted, goal, taken);
    const int region = view.region(view.entry_node(fitted.goal).value_or(Cell{}));
    for (const auto& slot : fitted.slots) {
      if (!slot) continue;
      REQUIRE(view.wall_distance(*slot, 1) >= 0.35);
      REQUIRE(view.region(cell_of(*slot)) == region);
      REQUIRE(
          std::ranges::all_of(taken, [&](Disc disc) { return distance(disc.centre, *slot) >= disc.radius + 0.35; }));
      taken.push_back({*slot, 0.35});
    }
    REQUIRE(taken.size() > 1);
  }
}

}  // namespace muster
