#include "muster/formation/shapes.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/world/nearby_nodes.hpp"

namespace muster {

Offsets cluster_shape(const ShapeRequest& request) {
  const std::optional<Cell> start = request.view ? request.view->nearest_open(request.pose.position) : std::nullopt;
  if (!start) {
    FormationConfig disc;
    disc.filled = true;
    return circle_shape({disc, request.count, request.spacing, request.unit_radius, nullptr, {}});
  }
  Offsets offsets;
  DiscSet taken(request.spacing);
  NearbyNodes flood(*request.view, *start);
  while (std::ssize(offsets) < request.count) {
    const std::optional<Cell> node = flood.next();
    // Once the ground is full the rest stand in line off the map, and fitting squeezes in those it can.
    const Vec2 at = node ? request.view->node_position(*node)
                         : Vec2{-request.spacing * static_cast<double>(offsets.size() + 1), -1};
    if (node && !taken.clear_of(at, request.spacing)) continue;
    taken.add(at, 0);
    offsets.push_back(request.pose.offset_of(at));
  }
  return offsets;
}

}  // namespace muster
