#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "muster/base/assert.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// Whether a unit can go straight from `from` to `to`, at no more cost than by way of `via`.
bool can_skip(const TerrainView& view, Vec2 from, Vec2 via, Vec2 to);

/// Whether a unit can go straight to `to` over nothing heavier than the ground at the two ends.
bool can_go_straight(const TerrainView& view, Vec2 from, Vec2 to);

/// Whether it can go straight over nothing but the lightest ground, so that no way round is cheaper.
bool straight_is_best(const TerrainView& view, Vec2 from, Vec2 to);

/// How `pull_taut` cuts corners.
struct Pull {
  /// How it looks for the next corner. Sight comes and goes along a path, so the two may find different ones.
  enum Search : std::uint8_t {
    galloping,     ///< Strides double while the cut is free, then halve: few tests.
    from_far_end,  ///< Also finds a cut beyond a stretch that is out of sight.
  };
  double radius;
  double slack;  ///< A cut may cost this many times the stretch it replaces.
  Search search;
};

/// String pulling: keeps only the ends and corners of `path`.
void pull_taut(const TerrainView& view, const Pull& pull, std::vector<Vec2>& path);

/// Moves, splits and drops the corners of `path` until it hugs the walls that it goes round, at no more cost.
void hug_walls(const TerrainView& view, std::vector<Vec2>& path);

double length_of(std::span<const Vec2> path);

/// Waypoints that are left, last one first, each with the length of the route from there on.
class Route {
 public:
  bool empty() const { return stops_.empty(); }
  std::size_t size() const { return stops_.size(); }
  Vec2 ahead(std::size_t stops = 0) const {
    MUSTER_ASSERT(stops < size());
    return stops_[size() - 1 - stops].position;
  }
  Vec2 end() const { return stops_.front().position; }
  double length_from(Vec2 point) const { return distance(point, ahead()) + stops_.back().remaining; }

  void clear() { stops_.clear(); }
  void advance() {
    MUSTER_ASSERT(!empty());
    stops_.pop_back();
  }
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
