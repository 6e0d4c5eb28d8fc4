#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "muster/navigation/corner_search.hpp"

namespace muster {

/// Turns a cheapest path of nodes into a route at any angle. For one thread.
///
/// Steps overstate a slanting line by up to 8%, so the path may pass an obstacle on the side that is longer to walk.
/// On ground of one weight a CornerSearch therefore looks for a better way round.
class Straightener {
 public:
  /// The waypoints from `from`, by the first of `nodes`, to `to`, by the last. Valid until the next call. Where the
  /// last unit of the same `group` found no better way round, one that goes about the same way does not look again.
  std::span<const Vec2> straighten(const TerrainView& view, Vec2 from, std::span<const Cell> nodes, Vec2 to,
                                   std::int64_t group);
  std::int64_t corners_expanded() const { return corners_expanded_; }

 private:
  struct Trip {
    std::int64_t group = -1;
    Vec2 from;
    Vec2 to;
  };

  Scratch<CornerSearch> search_;
  std::int64_t corners_expanded_ = 0;
  Trip searched_in_vain_;
  std::vector<Vec2> route_;
  std::vector<Vec2> rival_;
};

}  // namespace muster
