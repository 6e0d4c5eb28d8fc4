#include "muster/base/angles.hpp"

#include <algorithm>
#include <numbers>

namespace muster {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

// Taylor series, exact to rounding within 45 degrees of zero.
Vec2 small_angle_direction(double radians) {
  const double x2 = radians * radians;
  double cosine = 1;
  double sine = 1;
  for (int n = 18; n > 0; n -= 2) {
    cosine = 1 - cosine * x2 / (n * (n - 1));
    sine = 1 - sine * x2 / (n * (n + 1));
  }
  return {cosine, sine * radians};
}

// For slopes in [0, 1]. Halving the angle twice makes the series short.
double arctangent(double slope) {
  for (int halving = 0; halving < 2; ++halving) slope /= 1 + std::sqrt(1 + slope * slope);
  double sum = 0;
  for (int n = 25; n > 0; n -= 2) sum = 1.0 / n - sum * slope * slope;
  return 4 * slope * sum;
}

}  // namespace

double wrap_degrees(double degrees) {
  if (degrees > -180 && degrees <= 180) return degrees;
  const double wrapped = std::remainder(degrees, 360.0);
  return wrapped == -180 ? 180 : wrapped;
}

Vec2 direction_of(double degrees) {
  const double wrapped = wrap_degrees(degrees);
  const double quarters = std::round(wrapped / 90);
  Vec2 direction = small_angle_direction((wrapped - 90 * quarters) * kRadiansPerDegree);
  for (int turn = 0; turn < (static_cast<int>(quarters) + 4) % 4; ++turn) direction = right_of(direction);
  return direction + Vec2{};  // Adding zero turns -0 into 0.
}

double degrees_of(Vec2 direction) {
  const double x = std::abs(direction.x);
  const double y = std::abs(direction.y);
  if (x == 0 && y == 0) return 0;
  double degrees = arctangent(std::min(x, y) / std::max(x, y)) / kRadiansPerDegree;
  if (y > x) degrees = 90 - degrees;
  if (direction.x < 0) degrees = 180 - degrees;
  return wrap_degrees(direction.y < 0 ? -degrees : degrees);
}

}  // namespace muster
