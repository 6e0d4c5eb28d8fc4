#include <algorithm>
#include <limits>

#include "muster/base/angles.hpp"
#include "muster/formation/shapes.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {
namespace {

/// Extra steps to leave after a sharp corner, where the first slots of its two edges would crowd each other.
double corner_allowance(Vec2 before, Vec2 corner, Vec2 after) {
  return std::max(0.0, 1 / distance(normalized(before - corner), normalized(after - corner)) - 1);
}

/// Slots on every corner of a polygon, and the rest of `count` evenly along its edges.
Offsets trace_outline(const Offsets& corners, int count) {
  const int sides = static_cast<int>(corners.size());
  const auto corner = [&](int i) { return corners[(i + sides) % sides]; };
  const auto allowance = [&](int i) { return corner_allowance(corner(i - 1), corner(i), corner(i + 1)); };
  std::vector<double> lengths;
  std::vector<double> steps;
  for (int edge = 0; edge < sides; ++edge) {
    lengths.push_back(distance(corner(edge), corner(edge + 1)));
    steps.push_back(1 + allowance(edge) + allowance(edge + 1));
  }

  std::vector<int> inner(sides);
  for (int placed = sides; placed < count; ++placed) {
    constexpr double kTie = 1 + 1e-9;
    const auto stride = [&](int edge) { return lengths[edge] / (steps[edge] + inner[edge] + 1); };
    int roomiest = 0;
    for (int turn = 1; turn < sides; ++turn) {
      // Mirror images come in turn, which keeps left and right alike.
      const int edge = turn % 2 == 0 ? turn / 2 : sides - 1 - turn / 2;
      if (stride(edge) > stride(roomiest) * kTie) roomiest = edge;
    }
    ++inner[roomiest];
  }

  Offsets offsets;
  for (int edge = 0; edge < sides; ++edge) {
    offsets.push_back(corner(edge));
    for (int slot = 1; slot <= inner[edge]; ++slot) {
      const double share = (allowance(edge) + slot) / (steps[edge] + inner[edge]);
      offsets.push_back(corner(edge) + (corner(edge + 1) - corner(edge)) * share);
    }
  }
  return offsets;
}

/// Scales until the closest two are `spacing` apart.
Offsets scaled_to(double spacing, Offsets offsets) {
  if (offsets.size() < 2) return offsets;
  double closest = std::numeric_limits<double>::infinity();
  for (std::size_t i = 1; i < offsets.size(); ++i) closest = std::min(closest, distance(offsets[i - 1], offsets[i]));
  DiscSet seen(closest);
  for (const Vec2 offset : offsets) {
    closest = std::min(closest, seen.gap_to(offset, closest));
    seen.add(offset, 0);
  }
  for (Vec2& offset : offsets) offset = offset * (spacing / closest);
  return offsets;
}

/// With tips at radius 1. Too few slots for every corner take the tips first.
Offsets star_outline(const FormationConfig& config, int count) {
  const int tips = std::min(count, config.points);
  Offsets corners;
  for (int tip = 0; tip < tips; ++tip) {
    corners.push_back(direction_of(360.0 * tip / tips));
    if (tips + tip < count) corners.push_back(direction_of(360.0 * (tip + 0.5) / tips) * config.inner_ratio);
  }
  return count <= 2 * config.points ? corners : trace_outline(corners, count);
}

/// Outlines within outlines, as many as makes their distance about that of their slots.
Offsets filled_star(const FormationConfig& config, int count) {
  const Vec2 tip = {1, 0};
  const Vec2 notch = direction_of(180.0 / config.points) * config.inner_ratio;
  const double slots_per_layer = 2 * config.points * length_squared(tip - notch) / cross(tip, notch);
  const int layers = std::max(1, floor_to_int(std::sqrt(2 * count / slots_per_layer)));
  std::vector<double> sizes;
  for (int layer = layers; layer > 0; --layer) sizes.push_back(static_cast<double>(layer) / layers);

  Offsets offsets = {Vec2{}};
  std::vector<int> counts = apportion(count - 1, sizes);
  // Only the outline takes odd slots, so that the inside is symmetric.
  for (int layer = 1; layer < layers; ++layer) {
    const int odd = counts[layer] % (2 * config.points);
    counts[layer] -= odd;
    counts.front() += odd;
  }
  for (int layer = 0; layer < layers; ++layer) {
    for (const Vec2 offset : star_outline(config, counts[layer])) offsets.push_back(offset * sizes[layer]);
  }
  return offsets;
}

}  // namespace

Offsets star_shape(const ShapeRequest& request) {
  const FormationConfig& config = request.config;
  const bool filled = config.filled && request.count > 2 * config.points;
  return scaled_to(request.spacing, filled ? filled_star(config, request.count) : star_outline(config, request.count));
}

Offsets rectangle_shape(const ShapeRequest& request) {
  const double aspect = request.config.aspect;
  const Offsets corners = {{1, -aspect}, {1, aspect}, {-1, aspect}, {-1, -aspect}};
  if (request.config.filled || request.count < std::ssize(corners)) {
    const int width = floor_to_int(std::sqrt(request.count * aspect) + 0.5);
    return ranks(request.count, width, request.spacing, request.spacing, 0);
  }
  return scaled_to(request.spacing, trace_outline(corners, request.count));
}

}  // namespace muster
