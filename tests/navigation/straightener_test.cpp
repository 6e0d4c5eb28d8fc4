#include "muster/navigation/straightener.hpp"

#include "motion/walk.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/navigation/route.hpp"
#include "support/catch.hpp"
#include "support/disc_routes.hpp"
#include "support/random_maps.hpp"

namespace muster::test {
namespace {

/// Two connected nodes at least 10 cells apart.
std::pair<Cell, Cell> random_trip(const TerrainView& view, Random& random) {
  while (true) {
    const Cell from = {random.below(view.width()), random.below(view.height())};
    const Cell to = {random.below(view.width()), random.below(view.height())};
    if (view.open(from) && view.region(from) == view.region(to) && octile_distance(from, to) >= 10) return {from, to};
  }
}

TEST_CASE("a straightened route is free, and within 2% of the shortest for its disc") {
  PathFinder finder;
  Straightener straightener;
  std::vector<Cell> nodes;
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const double radius = std::array{0.35, 0.2, 0.5, 0.9}[seed % 4];
    const TerrainView view(speckled_map(seed, 70, 20, (radius > 0.5 ? 0.015 : 0.05) * (1 + seed % 3)), "land", radius);
    const DiscRoutes exact(view);
    for (int trip = 0; trip < 6; ++trip) {
      CAPTURE(seed, trip);
      const auto [from, to] = random_trip(view, random);
      finder.find(view, from, to, nodes);
      const auto route =
          straightener.straighten(view, view.node_position(from), nodes, view.node_position(to), 10 * seed + trip);
      REQUIRE((route.front() == view.node_position(from) && route.back() == view.node_position(to)));
      for (std::size_t i = 1; i < route.size(); ++i) REQUIRE(view.in_sight(route[i - 1], route[i], radius));
      CHECK(length_of(route) < 1.02 * exact.length(route.front(), route.back(), length_of(route)));
    }
  }
}

TEST_CASE("a straightened route passes a wall on the side that is shorter to walk, not to step") {
  // North of the wall both legs slant at about 23 degrees; south of it they run straight or diagonally.
  Grid map(102, 70);
  map.fill({50, 18, 2, 23}, Tile::of_weight(kWallWeight));
  map.fill({22, 38, 58, 22}, Tile::of_weight(kWallWeight));
  const TerrainView view(map, "land", 0.35);
  std::vector<Cell> nodes;
  PathFinder().find(view, {0, 39}, {101, 39}, nodes);
  REQUIRE(nodes[nodes.size() / 2].y >= 60);
  Straightener straightener;
  const auto route = straightener.straighten(view, {0.5, 39.5}, nodes, {101.5, 39.5}, 0);
  CHECK(length_of(route) == Approx(2 * std::hypot(49.5, 21.85) + 2).epsilon(0.005));
}

TEST_CASE("a lone unit with a path of its own walks within 2% of the shortest route for its disc") {
  const std::string method = GENERATE("astar", "jps");
  const std::string model = GENERATE("orca", "steering");
  for (int seed = 0; seed < 8; ++seed) {
    CAPTURE(method, model, seed);
    Random random(seed);
    Walk walk(speckled_map(seed, 48, 32, 0.05 * (1 + seed % 4)), model);
    const TerrainView view(walk.scenario.map, "land", 0.35);
    const auto [from, to] = random_trip(view, random);
    walk.tactics.navigation.method = method;
    walk.send_one(centre_of(from), centre_of(to));
    const Outcome outcome(walk.scenario);
    REQUIRE(outcome.settled);
    CHECK(outcome.wall_depth < 1e-3);
    const double walked = outcome.travelled(0);
    CHECK(walked < 1.02 * DiscRoutes(view).length(centre_of(from), outcome.units.position[0], walked));
  }
}

}  // namespace
}  // namespace muster::test
