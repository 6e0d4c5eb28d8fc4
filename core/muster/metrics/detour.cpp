#include "muster/metrics/detour.hpp"

#include <algorithm>

#include "muster/navigation/route.hpp"

namespace muster {
namespace {

/// A hair under the radius, since slots and routes may touch walls.
constexpr double kRouteRadiusShare = 0.999;
/// The way to a slot may part from the way to the goal, so the last stretch is searched: from this many times the
/// slot's distance to the goal.
constexpr double kSearchFromSlotDistances = 3;
constexpr int kMostPulls = 5;
constexpr double kLeastGain = 0.001;

}  // namespace

bool ShortestRoutes::trace(Vec2 start, Vec2 slot) {
  const std::optional<Cell> entry = view_.entry_node(start);
  const std::optional<Cell> exit = view_.entry_node(slot);
  if (!entry || !exit) return false;
  if (!field_) {
    const Cell goal = view_.nearest_open(goal_, view_.region(*entry)).value_or(*entry);
    field_ = build_field("dijkstra", view_, {&goal, 1});
  }
  if (!std::isfinite(field_->cost(*entry)) || !std::isfinite(field_->cost(*exit))) return false;
  route_.assign(1, start);
  Cell node = *entry;
  for (; field_->cost(node) > kSearchFromSlotDistances * field_->cost(*exit); node = field_->next(node)) {
    route_.push_back(view_.node_position(node));
  }
  if (!finder_.find(view_, node, *exit, last_stretch_)) return false;
  for (const Cell step : last_stretch_) route_.push_back(view_.node_position(step));
  route_.push_back(slot);
  return true;
}

/// The same route from its other end, with a point at least every cell.
void ShortestRoutes::turn_round() {
  const std::vector<Vec2> corners(route_.rbegin(), route_.rend());
  route_.assign(1, corners.front());
  for (std::size_t corner = 1; corner < corners.size(); ++corner) {
    const Vec2 stretch = corners[corner] - corners[corner - 1];
    const int pieces = 1 + static_cast<int>(muster::length(stretch));
    for (int piece = pieces - 1; piece >= 0; --piece) route_.push_back(corners[corner] - stretch * piece / pieces);
  }
}

double ShortestRoutes::route_length() const {
  double total = 0;
  for (std::size_t point = 1; point < route_.size(); ++point) total += distance(route_[point - 1], route_[point]);
  return total;
}

std::optional<double> ShortestRoutes::length(Vec2 start, Vec2 slot) {
  if (view_.uniform() && view_.in_sight(start, slot, kRouteRadiusShare * view_.radius())) return distance(start, slot);
  if (!trace(start, slot)) return {};
  // A pull turns as late as it can, past the corner that it should turn at; one from the other end takes that back.
  for (int pull = 1;; ++pull) {
    const double slack = route_length();
    pull_taut(view_, {kRouteRadiusShare * view_.radius(), 1 + 1e-9, Pull::galloping}, route_);
    const double taut = route_length();
    if (pull == kMostPulls || (pull > 1 && taut >= slack * (1 - kLeastGain))) return taut;
    turn_round();
  }
}

}  // namespace muster
