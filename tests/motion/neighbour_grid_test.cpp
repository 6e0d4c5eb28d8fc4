#include "muster/spatial/neighbour_grid.hpp"

#include <algorithm>

#include "muster/base/random.hpp"
#include "support/catch.hpp"

namespace muster {

TEST_CASE("the grid finds the same nearest neighbours as brute force") {
  const int count = GENERATE(1, 7, 63, 700);
  const double side = GENERATE(6.0, 40.0, 300.0);
  const auto [largest, kept] = GENERATE(std::pair(0.4, Neighbours::kUsual), std::pair(0.5, Neighbours::kUsual),
                                        std::pair(1.2, Neighbours::kMost));
  Random random(count);
  NeighbourGrid grid;
  grid.reset(count, {.map_size = {side, side}, .range = 3, .smallest_radius = 0.4, .largest_radius = largest});
  const auto anywhere = [&] { return static_cast<float>(random.uniform(0, side)); };
  for (int i = 0; i < count; ++i) {
    grid.body(i) = {.x = anywhere(), .y = anywhere(), .radius = static_cast<float>(random.uniform(0.4, largest))};
    grid.locate(i);
  }
  grid.sort(Executor());

  const Body* bodies = grid.bodies();
  Window window;
  Neighbours neighbours;
  for (int place = 0; place < count; ++place) {
    if (place % kBlockSize == 0) {
      window = grid.window(place, place % 32 == 0 ? nullptr : &window);
      grid.find_neighbours(place, window, true, neighbours);
    }
    const auto gap = [&](int other) {
      return std::hypot(bodies[other].x - bodies[place].x, bodies[other].y - bodies[place].y);
    };
    // Among units of one size, this is the gap.
    const auto nearness = [&, widest = 2 * static_cast<float>(largest)](int other) {
      return std::sqrt(square(gap(other)) + (square(widest) - square(bodies[other].radius + bodies[place].radius)));
    };
    std::vector<double> expected;
    for (int other = 0; other < count; ++other) {
      if (other != place && gap(other) <= 3) expected.push_back(nearness(other));
    }
    std::sort(expected.begin(), expected.end());
    for (int k = 0; k < kept; ++k) {
      const int found = neighbours.places[k][place % kBlockSize];
      if (k < std::ssize(expected)) {
        REQUIRE(nearness(found) == Approx(expected[k]).margin(0.003));
      } else {
        REQUIRE(found == place);
      }
    }
  }
}

}  // namespace muster
