#include "muster/world/nearby_nodes.hpp"

#include <cmath>
#include <numbers>

namespace muster {

NearbyNodes::NearbyNodes(const TerrainView& view, Cell start)
    : view_(&view), start_(start), search_{{view, INFINITY}, {}} {
  search_.start({start, view.index(start)}, 0.0, 0.0);
}

std::optional<Cell> NearbyNodes::next() {
  // Eight-way steps overstate a straight line by up to this. Discounting it makes the flood round, not octagonal.
  constexpr double kDetour = 1.15;
  const SearchRules rules{
      [&](Node node) { return view_->steps_from(node.index); },
      [](Node /*from*/, int step) { return is_diagonal(step) ? std::numbers::sqrt2 : 1.0; },
      // The first way to a node stands.
      [&](Node from, int step) { return std::isfinite(search_.costs.cost(from.cell + kSteps[step])) ? INFINITY : 0.0; },
      [&](Cell node, double walked) {
        return std::max(distance(centre_of(node), centre_of(start_)), walked / kDetour);
      }};
  const std::optional<Node> node = search_.run(*view_, rules, [](Node /*next*/) { return true; });
  if (!node) return std::nullopt;
  search_.expand(*view_, rules, *node);
  return node->cell;
}

}  // namespace muster
