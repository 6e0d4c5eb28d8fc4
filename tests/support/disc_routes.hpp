#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "muster/base/angles.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster::test {

/// The shortest routes for a disc, by brute force over the points of a fine polygon round each corner of a wall.
class DiscRoutes {
 public:
  explicit DiscRoutes(const TerrainView& view) : view_(view) {
    constexpr int kSides = 16;
    const double reach = view.radius() / direction_of(180.0 / kSides).x;
    view.bounds().for_each([&](Cell at) {
      const int walls =
          view.solid(at) + view.solid(at + Cell{-1, 0}) + view.solid(at + Cell{0, -1}) + view.solid(at + Cell{-1, -1});
      for (int side = 0; side < kSides && walls == 1; ++side) {
        const Vec2 point = Vec2{1.0 * at.x, 1.0 * at.y} + direction_of(360.0 * (side + 0.5) / kSides) * reach;
        if (view.in_sight(point, point, view.radius())) points_.push_back(point);
      }
    });
  }

  /// `most` if there is no shorter route.
  double length(Vec2 from, Vec2 to, double most) const {
    struct Open {
      Vec2 point;
      double walked;
      double left;
    };
    std::vector<Open> open = {{from, 0, distance(from, to)}, {to, most, 0}};
    for (const Vec2 point : points_) {
      if (distance(from, point) + distance(point, to) < most) open.push_back({point, most, distance(point, to)});
    }
    while (true) {
      const auto best = std::ranges::min_element(open, {}, [](const Open& one) { return one.walked + one.left; });
      const Open at = *best;
      if (at.left == 0) return at.walked;
      open.erase(best);
      for (Open& next : open) {
        const double walked = at.walked + distance(at.point, next.point);
        if (walked < next.walked && walked + next.left < most && view_.in_sight(at.point, next.point, view_.radius()))
          next.walked = walked;
      }
    }
  }

 private:
  const TerrainView& view_;
  std::vector<Vec2> points_;
};

}  // namespace muster::test
