#include "muster/motion/free/retreats.hpp"

#include <vector>

#include "support/catch.hpp"

namespace muster::test {
namespace {

/// A corridor along row 1, with a niche two cells deep at `niche_x`.
TerrainView corridor_with_niche(double niche_x) {
  Grid grid(20, 5);
  grid.fill({0, 0, 20, 5}, Tile::of_weight(kWallWeight));
  grid.fill({0, 1, 20, 1}, Tile::of_weight(1));
  grid.fill({niche_x, 2, 1, 2}, Tile::of_weight(1));
  return {grid, "land", 0.35};
}

TEST_CASE("a passing place is off the other's way, and on this side of it") {
  std::vector<Vec2> way;
  for (int x = 4; x < 20; ++x) way.push_back(centre_of({x, 1}));
  const auto node_with_niche_at = [&](double x) {
    return find_passing_place(corridor_with_niche(x), {8.5, 1.5}, way, 0.7).value_or(PassingPlace{{-1, -1}, 0}).node;
  };
  CHECK(node_with_niche_at(12) == Cell{12, 3});
  CHECK(node_with_niche_at(2) == Cell{-1, -1});
}

TEST_CASE("a retreat leads away from the shunned side, as far as the ground allows") {
  const TerrainView view = corridor_with_niche(18);
  Random random(1);
  for (int draw = 0; draw < 8; ++draw) {
    CHECK(pick_retreat(view, {8, 1}, 3, {1, 0}, random) == Cell{5, 1});
    CHECK(pick_retreat(view, {2, 1}, 5, {1, 0}, random) == Cell{0, 1});
    CHECK(pick_retreat(view, {0, 1}, 3, {1, 0}, random) == Cell{3, 1});
  }
}

}  // namespace
}  // namespace muster::test
