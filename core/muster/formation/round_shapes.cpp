#include <algorithm>

#include "muster/base/angles.hpp"
#include "muster/formation/shapes.hpp"

namespace muster {
namespace {

/// The radius at which slots `degrees` apart are `spacing` apart.
double radius_for(double degrees, double spacing) { return spacing / (2 * direction_of(degrees / 2).y); }

void add_circle(Offsets& offsets, int count, double radius) {
  for (int slot = 0; slot < count; ++slot) offsets.push_back(direction_of(360.0 * slot / count) * radius);
}

void add_arc(Offsets& offsets, int count, double radius) {
  for (int slot = 0; slot < count; ++slot) {
    offsets.push_back(direction_of(count == 1 ? 0 : 180.0 * slot / (count - 1) - 90) * radius);
  }
}

/// Shares `count` among the fewest rings that hold it, where ring k, from 1, holds `first + (k - 1) * growth`.
std::vector<int> ring_counts(int count, int first, int growth) {
  std::vector<double> capacities;
  for (int capacity = first, room = 0; room < count; room += capacity, capacity += growth) {
    capacities.push_back(capacity);
  }
  return apportion(count, capacities);
}

Offsets filled_circle(int count, double spacing) {
  // A triangular lattice, in integers so that equal distances tie exactly.
  const int reach = static_cast<int>(std::sqrt(count) * 0.7) + 2;
  std::vector<Cell> lattice;
  for (int a = reach; a >= -reach; --a) {
    for (int b = -reach; b <= reach; ++b) lattice.push_back({a, b});
  }
  std::ranges::stable_sort(lattice, {}, [](Cell at) { return at.x * at.x + at.x * at.y + at.y * at.y; });
  lattice.resize(count);
  Offsets offsets;
  for (const Cell at : lattice) offsets.push_back(Vec2{at.x * std::sqrt(0.75), at.y + at.x / 2.0} * spacing);
  return offsets;
}

}  // namespace

Offsets circle_shape(const ShapeRequest& request) {
  if (request.config.filled || request.count == 1) return filled_circle(request.count, request.spacing);
  Offsets offsets;
  add_circle(offsets, request.count, radius_for(360.0 / request.count, request.spacing));
  return offsets;
}

Offsets half_circle_shape(const ShapeRequest& request) {
  Offsets offsets;
  if (request.config.filled || request.count == 1) {
    offsets.emplace_back();
    int ring = 0;
    for (const int count : ring_counts(request.count - 1, 4, 3)) add_arc(offsets, count, ++ring * request.spacing);
  } else {
    add_arc(offsets, request.count, radius_for(180.0 / (request.count - 1), request.spacing));
  }
  return offsets;
}

Offsets rings_shape(const ShapeRequest& request) {
  if (request.count == 1) return {Vec2{}};
  // Rings are half as far apart again as their slots, or the eye would see a filled disc.
  constexpr double kRingGap = 1.5;
  Offsets offsets;
  double radius = request.spacing;
  for (const int count : ring_counts(request.count, 6, 9)) {
    add_circle(offsets, count, radius);
    radius += kRingGap * request.spacing;
  }
  return offsets;
}

}  // namespace muster
