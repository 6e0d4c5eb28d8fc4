#include <algorithm>
#include <array>

#include "muster/base/angles.hpp"
#include "muster/formation/shapes.hpp"
#include "muster/spatial/disc_set.hpp"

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

/// Takes spots ring by ring, left and right in turn, skipping those too near one that is taken.
class FanBuilder {
 public:
  explicit FanBuilder(const ShapeRequest& request)
      : request_(request),
        angles_(fan_angles(request.config.fan)),
        ring_gap_(std::max(request.spacing, request.config.fan.ring_gap.value_or(3 * 2 * request.unit_radius))),
        taken_(request.spacing) {
    if (request.config.fan.slot_at_goal) take({});
  }

  /// On the first `rings` rings, the spots in sight of the goal.
  void take_clear_spots(int rings) {
    for (int ring = 1; ring <= rings; ++ring) add_ring(ring, true);
  }

  /// Whatever the terrain. Returns the number of rings that this took.
  int fill_up() {
    int rings = 0;
    while (std::ssize(spots_) < request_.count) add_ring(++rings, false);
    return rings;
  }

  const Offsets& spots() const { return spots_; }

 private:
  bool take(Vec2 spot) {
    constexpr double kRounding = 1e-10;
    if (std::ssize(spots_) == request_.count || !taken_.clear_of(spot, request_.spacing - kRounding)) return false;
    taken_.add(spot, 0);
    spots_.push_back(spot);
    return true;
  }

  bool in_sight(Vec2 spot) const {
    const Pose pose = request_.pose;
    return request_.view->in_sight(pose.position, pose.to_map(spot), request_.unit_radius);
  }

  void add_ring(int ring, bool clear_only) {
    const FanConfig& fan = request_.config.fan;
    const double ahead = parse_sweep(fan) == FanSweep::forward ? 1 : -1;
    counts_.resize(std::max<std::size_t>(counts_.size(), ring));
    for (const double angle : angles_) {
      const Vec2 turned = direction_of(angle) * (ring * ring_gap_);
      for (const int side : {0, 1}) {
        const Vec2 spot = {ahead * turned.y, side == 0 ? -turned.x : turned.x};
        int& count = counts_[ring - 1][side];
        if (count != fan.max_per_side && (!clear_only || in_sight(spot)) && take(spot)) ++count;
      }
    }
  }

  const ShapeRequest& request_;
  std::vector<double> angles_;
  double ring_gap_;
  DiscSet taken_;
  Offsets spots_;
  std::vector<std::array<int, 2>> counts_;  ///< Of each ring, left and right.
};

}  // namespace

Offsets fan_shape(const ShapeRequest& request) {
  FanBuilder in_the_open(request);
  const int rings = std::max(request.config.fan.rings, in_the_open.fill_up());
  if (request.view == nullptr) return in_the_open.spots();
  // Spots cut off by a wall come last, so that in a passage the fan folds in behind its leader.
  FanBuilder on_the_ground(request);
  on_the_ground.take_clear_spots(rings);
  on_the_ground.fill_up();
  return on_the_ground.spots();
}

}  // namespace muster
