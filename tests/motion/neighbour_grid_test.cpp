#include "muster/spatial/neighbour_grid.hpp"

#include <algorithm>

#include "muster/base/random.hpp"
#include "support/catch.hpp"

namespace muster {

TEST_CASE("the grid finds the same nearest neighbours as brute force") {
  const int count = GENERATE(1, 7, 63, 700);
  const double side = GENERATE(6.0, 40.0, 300.0);
  Random random(count);
  NeighbourGrid grid;
  grid.reset(count, {.map_size = {side, side}, .range = 3, .smallest_radius = 0.4, .largest_radius = 0.4});
  const auto anywhere = [&] { return static_cast<float>(random.uniform(0, side)); };
  for (int i = 0; i < count; ++i) {
    grid.body(i) = {.x = anywhere(), .y = anywhere(), .radius = 0.4F};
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
    std::vector<float> expected;
    for (int other = 0; other < count; ++other) {
      if (other != place && gap(other) <= 3) expected.push_back(gap(other));
    }
    std::sort(expected.begin(), expected.end());
    for (std::size_t k = 0; k < Neighbours::kUsual; ++k) {
      const int found = neighbours.places[k][place % kBlockSize];
      if (k < expected.size()) {
        REQUIRE(gap(found) == Approx(expected[k]).margin(0.003));
      } else {
        REQUIRE(found == place);
      }
    }
  }
}

}  // namespace muster
