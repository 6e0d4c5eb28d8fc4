#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "muster/formation/layout.hpp"

namespace muster {

struct RouteRequest {
  const Grid& map;
  const TerrainView& view;      ///< Of `map`, for a unit that fits only where every member does.
  std::span<const Vec2> stops;  ///< The start, the waypoints and the goal.
  std::span<const Vec2> slots;  ///< The formation's (forward, right) offsets.
  double sharpest_turn = 180;   ///< In degrees. The route ends at a waypoint where it would turn by more.
  bool narrows = false;         ///< Whether cramped ground only slows the formation, and does not break it.
  std::optional<double> small_obstacle;
};

/// The way of a formation's anchor, and where along it the formation has room. Places on it are given in cells from
/// its start. It keeps away from large obstacles and ignores small ones, which the units step round on their own.
class AnchorRoute {
 public:
  /// A stop that cannot be reached is replaced by the nearest point that can.
  explicit AnchorRoute(const RouteRequest& request);

  double length() const { return along_.back(); }
  Vec2 position(double along) const;
  /// With corners rounded off over `window` on each side.
  double heading(double along, double window) const;
  /// Corners are rounded off in the heading, over a stretch as long as the formation is wide.
  Pose at(double along) const { return {position(along), heading(along, std::max(2.0, half_width_))}; }
  Vec2 tangent(double along) const;
  /// The place up to `limit` that is nearest to a point.
  double nearest(Vec2 point, double limit) const;
  /// Where the waypoints lie.
  const std::vector<double>& waypoints() const { return waypoints_; }
  bool ends_at_waypoint() const { return ends_at_waypoint_; }
  double half_width() const { return half_width_; }
  const TerrainView& landmarks() const { return landmarks_; }

  /// Whether no large obstacle stands between a formation's anchor and one of its slots.
  bool in_reach(Vec2 anchor, Vec2 slot) const;
  /// Whether the formation has room at `pose`, rigid.
  bool fits(Pose pose) const;
  /// The same, at the nearest whole cell along the route.
  bool fits(double along) const;

  std::int64_t cells_expanded() const { return cells_expanded_; }

 private:
  void add_corner(Vec2 corner);
  double turn_at(double along) const;

  double half_width_;
  TerrainView landmarks_;  ///< Large obstacles only, with heavier ground near them.
  std::vector<Vec2> probes_;
  std::vector<Vec2> corners_;
  std::vector<double> along_;
  std::vector<double> waypoints_;
  bool ends_at_waypoint_ = false;
  /// For each cell of the length: 0 until asked for, then 1 plus the answer. Threads that race store the same.
  mutable std::vector<std::atomic<std::uint8_t>> fits_;
  std::int64_t cells_expanded_ = 0;
};

}  // namespace muster
