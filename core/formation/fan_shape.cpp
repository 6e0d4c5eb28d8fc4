#include <algorithm>

#include "muster/base/angles.hpp"
#include "muster/formation/disc_set.hpp"
#include "muster/formation/shapes.hpp"

namespace muster {
namespace {

/// Degrees from the flank, towards the sweep, in the order they are taken.
std::vector<double> fan_angles(const FanConfig& fan) {
  std::vector<double> angles;
  for (int i = 0; fan.start_angle + i * fan.angle_step <= 90; ++i) {
    angles.push_back(fan.start_angle + i * fan.angle_step);
  }
  for (int i = 1; fan.full_circle && fan.start_angle - i * fan.angle_step >= -90; ++i) {
    angles.push_back(fan.start_angle - i * fan.angle_step);
  }
  return angles;
}

void add_fan_ring(Offsets& spots, const ShapeRequest& request, double radius) {
  constexpr double kRounding = 1e-12;
  const FanConfig& fan = request.config.fan;
  const double ahead = fan.sweep == "forward" ? 1 : -1;
  DiscSet ring(request.spacing);
  int per_side = 0;
  for (const double angle : fan_angles(fan)) {
    const std::size_t before = spots.size();
    const Vec2 turned = direction_of(angle) * radius;
    for (const double side : {-1.0, 1.0}) {
      const Vec2 spot = {ahead * turned.y, side * turned.x};
      if (!ring.clear_of(spot, request.spacing - kRounding)) continue;
      ring.add(spot, 0);
      spots.push_back(spot);
    }
    if (spots.size() > before && ++per_side == fan.max_per_side) break;
  }
}

}  // namespace

Offsets fan_shape(const ShapeRequest& request) {
  const FanConfig& fan = request.config.fan;
  const double ring_gap = std::max(request.spacing, fan.ring_gap.value_or(3 * 2 * request.unit_radius));
  Offsets spots;
  if (fan.slot_at_goal) spots.emplace_back();
  for (int ring = 1; ring <= fan.rings || std::ssize(spots) < request.count; ++ring) {
    add_fan_ring(spots, request, ring * ring_gap);
  }
  if (request.view != nullptr) {
    // Spots cut off by a wall come last, so that in a passage the fan folds in behind its leader.
    const Vec2 forward = direction_of(request.pose.facing);
    std::ranges::stable_partition(spots, [&](Vec2 spot) {
      const Vec2 at = request.pose.position + forward * spot.x + right_of(forward) * spot.y;
      return request.view->in_sight(request.pose.position, at, request.unit_radius);
    });
  }
  spots.resize(request.count);
  return spots;
}

}  // namespace muster
