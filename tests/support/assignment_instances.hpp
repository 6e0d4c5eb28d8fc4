#pragma once

#include <cmath>
#include <string_view>
#include <vector>

#include "muster/base/angles.hpp"
#include "muster/base/random.hpp"

// Units and slots as orders give them, for tests and benchmarks.
namespace muster::test {

struct PointSets {
  std::vector<Vec2> units;
  std::vector<Vec2> slots;
};

constexpr double kInstanceSpacing = 1.5;

inline std::vector<Vec2> scattered_points(int count, double width, Random& random) {
  std::vector<Vec2> points(count);
  for (Vec2& point : points) point = {random.uniform(-width / 2, width / 2), random.uniform(-width / 2, width / 2)};
  return points;
}

inline std::vector<Vec2> lattice_points(int count, Vec2 centre = {}, double degrees = 0) {
  const int side = static_cast<int>(std::ceil(std::sqrt(count)));
  const Vec2 ahead = direction_of(degrees) * kInstanceSpacing;
  std::vector<Vec2> points(count);
  for (int i = 0; i < count; ++i) {
    const int rank = i / side;
    points[i] = centre + ahead * (rank - (side - 1) / 2.0) + right_of(ahead) * (i % side - (side - 1) / 2.0);
  }
  return points;
}

/// A filled triangle: rank k has 2k + 1 points.
inline std::vector<Vec2> wedge_points(int count) {
  std::vector<Vec2> points;
  for (int rank = 0; std::ssize(points) < count; ++rank) {
    for (int file = -rank; file <= rank && std::ssize(points) < count; ++file) {
      points.push_back(Vec2{2 * std::sqrt(count) / 3 - rank, static_cast<double>(file)} * kInstanceSpacing);
    }
  }
  return points;
}

inline std::vector<Vec2> circle_points(int count) {
  std::vector<Vec2> points(count);
  for (int i = 0; i < count; ++i) points[i] = direction_of(360.0 * i / count) * (count * kInstanceSpacing / 6.28);
  return points;
}

/// "scatter": both uniform in one square. "march": a loose crowd sent to a grid six widths away. "reshape": a grid
/// becomes a wedge where it stands. "shift": a grid moves a third of its width. "ring": a crowd spreads into a circle.
inline PointSets make_instance(std::string_view family, int units, int slots, std::uint64_t seed = 1) {
  Random random(seed, family);
  const double width = kInstanceSpacing * std::sqrt(slots);
  if (family == "reshape") return {lattice_points(units), wedge_points(slots)};
  if (family == "shift") return {lattice_points(units), lattice_points(slots, {std::floor(width / 3), 0})};
  std::vector<Vec2> crowd = scattered_points(units, width, random);
  if (family == "march") return {crowd, lattice_points(slots, direction_of(20) * 6 * width, 20)};
  if (family == "ring") return {crowd, circle_points(slots)};
  return {crowd, scattered_points(slots, width, random)};
}

}  // namespace muster::test
