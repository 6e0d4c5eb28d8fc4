#include "muster/base/angles.hpp"

#include <numbers>

#include "muster/base/random.hpp"
#include "support/catch.hpp"

namespace muster {

TEST_CASE("sine, cosine and their inverse agree with the C library") {
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const double degrees = random.uniform(-720, 720);
    const double radians = degrees * std::numbers::pi / 180;
    const Vec2 direction = direction_of(degrees);
    REQUIRE(distance(direction, {std::cos(radians), std::sin(radians)}) < 1e-14);
    REQUIRE(degrees_of(direction * 3) == Approx(wrap_degrees(degrees)).epsilon(0).margin(1e-12));
  }
}

TEST_CASE("right angles are exact") {
  CHECK(direction_of(90) == Vec2{0, 1});
  CHECK(direction_of(-180) == Vec2{-1, 0});
  CHECK(degrees_of({-1, 0}) == 180);
  CHECK(degrees_of({}) == 0);
}

}  // namespace muster
