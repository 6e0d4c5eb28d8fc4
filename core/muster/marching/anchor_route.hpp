#pragma once

#include <span>
#include <vector>

#include "muster/formation/layout.hpp"

namespace muster {

struct RouteRequest {
  const Grid& map;
  const TerrainView& view;      ///< Of `map`, for a unit that fits only where every member does.
  std::span<const Vec2> stops;  ///< The start, the waypoints and the goal.
  std::span<const Vec2> slots;  ///< The formation's (forward, right) offsets.
  double narrowest = 1;         ///< The least share of its width that it may close up to.
  std::optional<double> small_obstacle;
};

/// The way of a formation's anchor, and where along it the formation has room. Places on it are given in cells from
/// its start. It keeps away from large obstacles and ignores small ones, which the units step round on their own.
class AnchorRoute {
 public:
  /// A stop that cannot be reached is replaced by the nearest point that can.
  explicit AnchorRoute(const RouteRequest& request);

  double length() const { return along_.back(); }
  /// Corners are rounded off in the heading, over a stretch as long as the formation is wide.
  Pose at(double along) const;
  Vec2 tangent(double along) const;
  /// Where the waypoints lie.
  const std::vector<double>& waypoints() const { return waypoints_; }
  double half_width() const { return half_width_; }

  /// Whether no large obstacle stands between a formation's anchor and one of its slots.
  bool in_reach(Vec2 anchor, Vec2 slot) const;
  /// The share of its width at which the formation fits at `pose`; 0 if it does not.
  double room_at(Pose pose) const;
  /// The same, at the nearest whole cell along the route.
  double room_at(double along);
  /// The first place from `along` on where the formation can form and march some way; nothing if the goal comes
  /// first. It is never beyond a waypoint, which units on their own would miss.
  std::optional<double> next_rally(double along);

  std::int64_t cells_expanded() const { return cells_expanded_; }

 private:
  Vec2 position(double along) const;
  void add_corner(Vec2 corner);

  double half_width_;
  double narrowest_;
  TerrainView landmarks_;  ///< Large obstacles only, with heavier ground near them.
  std::vector<Vec2> probes_;
  std::vector<Vec2> corners_;
  std::vector<double> along_;
  std::vector<double> waypoints_;
  std::vector<double> room_;  ///< For each cell of the length; negative until asked for.
  std::int64_t cells_expanded_ = 0;
};

}  // namespace muster
