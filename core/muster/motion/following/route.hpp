#pragma once

#include <span>
#include <vector>

#include "muster/world/terrain_view.hpp"

namespace muster {

/// Whether a unit can go straight from `from` to `to`, at no more cost than by way of `via`.
bool can_skip(const TerrainView& view, Vec2 from, Vec2 via, Vec2 to);

/// Whether a unit can go straight to `to` over nothing heavier than the ground at the two ends.
bool can_go_straight(const TerrainView& view, Vec2 from, Vec2 to);

/// Waypoints that are left, last one first, each with the length of the route from there on.
class Route {
 public:
  bool empty() const { return stops_.empty(); }
  std::size_t size() const { return stops_.size(); }
  Vec2 ahead(std::size_t stops = 0) const { return stops_[stops_.size() - 1 - stops].position; }
  Vec2 end() const { return stops_.front().position; }
  double length_from(Vec2 point) const { return distance(point, ahead()) + stops_.back().remaining; }

  void clear() { stops_.clear(); }
  void advance() { stops_.pop_back(); }
  void prepend(Vec2 waypoint) { stops_.push_back({waypoint, empty() ? 0 : length_from(waypoint)}); }
  /// Prepends the corners of a path of nodes that ends next to the first waypoint, pulled taut.
  void prepend(const TerrainView& view, std::span<const Cell> path);
  /// Prepends `other`, shifted by `offset` wherever the terrain allows.
  void prepend_shifted(const TerrainView& view, const Route& other, Vec2 offset);

 private:
  struct Stop {
    Vec2 position;
    double remaining;
  };
  std::vector<Stop> stops_;
};

}  // namespace muster
