#include <map>

#include "muster/world/node_bits.hpp"
#include "muster/world/terrain_view.hpp"
#include "support/catch.hpp"
#include "support/random_maps.hpp"

namespace muster {
namespace {

bool bit_of(const NodeLines& lines, int line, int place) {
  return (lines.line(line)[(place + 1) / 64] >> (place + 1) % 64 & 1) != 0;
}

/// Regions may be numbered differently.
int count_view_differences(const TerrainView& found, const TerrainView& expected) {
  int wrong =
      found.lightest_weight() != expected.lightest_weight() || found.heaviest_weight() != expected.heaviest_weight();
  std::map<int, int> forth = {{0, 0}};
  std::map<int, int> back = {{0, 0}};
  expected.bounds().for_each([&](Cell cell) {
    const int index = expected.index(cell);
    const Vec2 centre = centre_of(cell);
    wrong +=
        found.free_margin(cell) != expected.free_margin(cell) || found.weight(cell) != expected.weight(cell) ||
        found.steps_from(index) != expected.steps_from(index) ||
        found.straight_cost(centre, centre + Vec2{0.25, 0}) != expected.straight_cost(centre, centre + Vec2{0.25, 0}) ||
        bit_of(found.node_bits()->rows, cell.y, cell.x) != expected.open(cell) ||
        bit_of(found.node_bits()->columns, cell.x, cell.y) != expected.open(cell) ||
        forth.try_emplace(found.region(cell), expected.region(cell)).first->second != expected.region(cell) ||
        back.try_emplace(expected.region(cell), found.region(cell)).first->second != found.region(cell);
  });
  return wrong;
}

TEST_CASE("an edited view equals one built afresh, and leaves the old one as it was") {
  for (int seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const double radius = std::array{0.35, 0.5, 0.75, 1.45}[seed % 4];
    Random random(seed);
    Grid grid = test::speckled_map(seed, 40, 30, (radius > 0.5 ? 0.03 : 0.2) * (seed % 3));
    const Grid original = grid;
    const TerrainView first(grid, "land", radius);
    TerrainView view = first;
    for (int round = 0; round < 25; ++round) {
      std::vector<TileEdit> edits;
      const Cell near = {random.below(38), random.below(28)};
      for (int count = round % 5 == 0 ? 6 : 1; count > 0; --count) {
        const int weight = std::array<int, 5>{1, 1, 7, kWallWeight, kWallWeight}[random.below(5)];
        edits.push_back({near + Cell{random.below(3), random.below(3)}, Tile::of_weight(weight)});
        grid.set(edits.back().cell, edits.back().tile);
      }
      view = view.edited(edits);
      REQUIRE(count_view_differences(view, TerrainView(grid, "land", radius)) == 0);
    }
    REQUIRE(count_view_differences(first, TerrainView(original, "land", radius)) == 0);
  }
}

TEST_CASE("a resized view equals one built afresh, and shares its nodes if it fits the same gaps") {
  const Grid grid = test::speckled_map(1, 40, 30, 0.02, 3);
  TerrainView view(grid, "land", 0.05);
  int shared = 0;
  for (int step = 2; step <= 60; ++step) {
    const TerrainView larger = view.resized(0.05 * step);
    REQUIRE(count_view_differences(larger, TerrainView(grid, "land", 0.05 * step)) == 0);
    REQUIRE((larger.node_bits() == view.node_bits()) == view.fits_same_gaps(larger.radius()));
    shared += larger.node_bits() == view.node_bits();
    view = larger;
  }
  CHECK(shared > 45);
}

}  // namespace
}  // namespace muster
