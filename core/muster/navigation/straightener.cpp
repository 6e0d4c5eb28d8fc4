#include "muster/navigation/straightener.hpp"

#include <algorithm>

#include "muster/navigation/route.hpp"

namespace muster {
namespace {

/// Shares of a route's length: the least gain worth a search, and how far apart the ends of like trips may lie.
constexpr double kWorthwhileGain = 0.007;
constexpr double kLikeTripShare = 0.1;

}  // namespace

std::span<const Vec2> Straightener::straighten(const TerrainView& view, Vec2 from, std::span<const Cell> nodes, Vec2 to,
                                               std::int64_t group) {
  route_.assign(1, from);
  for (const Cell node : nodes) route_.push_back(view.node_position(node));
  route_.push_back(to);
  pull_taut(view, {view.radius(), 1 + 1e-9, Pull::galloping}, route_);
  hug_walls(view, route_);

  const double length = length_of(route_);
  const double wanted = (1 - kWorthwhileGain) * length;
  const double apart = std::max(distance(from, searched_in_vain_.from), distance(to, searched_in_vain_.to));
  const bool known = group == searched_in_vain_.group && apart < kLikeTripShare * length;
  if (!view.uniform() || known || distance(from, to) >= wanted) return route_;
  CornerSearch& search = search_.made();
  corners_expanded_ -= search.corners_expanded();
  const bool found = search.find(view, {from, nodes.front()}, {to, nodes.back()}, wanted, rival_);
  corners_expanded_ += search.corners_expanded();
  if (found) {
    hug_walls(view, rival_);
    if (length_of(rival_) < wanted) return rival_;
  }
  searched_in_vain_ = {group, from, to};
  return route_;
}

}  // namespace muster
