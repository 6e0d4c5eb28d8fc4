#include "muster/metrics/detour.hpp"

#include "muster/navigation/route.hpp"

namespace muster {
namespace {

/// A hair under the radius, since slots and routes may touch walls.
constexpr double kRouteRadiusShare = 0.999;
/// The way to a slot may part from the way to the goal, so the last stretch is searched: from this many times the
/// slot's distance to the goal.
constexpr double kSearchFromSlotDistances = 3;

}  // namespace

/// Adds the nodes before the last stretch, and returns the one at which that begins.
Cell ShortestRoutes::follow_field(Cell entry, Cell exit) {
  if (!field_) {
    const Cell goal = view_.nearest_open(goal_, view_.region(entry)).value_or(entry);
    field_ = build_field("dijkstra", view_, {&goal, 1});
  }
  Cell node = entry;
  for (; field_->cost(node) > kSearchFromSlotDistances * field_->cost(exit); node = field_->next(node)) {
    nodes_.push_back(node);
  }
  return node;
}

std::optional<double> ShortestRoutes::length(Vec2 start, Vec2 slot) {
  if (view_.uniform() && view_.in_sight(start, slot, kRouteRadiusShare * view_.radius())) return distance(start, slot);
  const std::optional<Cell> entry = view_.entry_node(start);
  const std::optional<Cell> exit = view_.entry_node(slot);
  if (!entry || !exit || view_.region(*entry) != view_.region(*exit)) return {};
  nodes_.clear();
  const Cell parting = view_.uniform() ? *entry : follow_field(*entry, *exit);
  finder_.find(view_, parting, *exit, last_stretch_, PathSearch::jump_points);
  nodes_.insert(nodes_.end(), last_stretch_.begin(), last_stretch_.end());
  return length_of(straightener_.straighten(view_, start, nodes_, slot, 0));
}

}  // namespace muster
