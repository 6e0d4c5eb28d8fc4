#include "muster/motion/tiles/entry.hpp"

#include <algorithm>

#include "muster/navigation/flood.hpp"

namespace muster::tiles {
namespace {

// In steps waited.
constexpr double kEntryPatience = 2;
constexpr double kEntrySqueeze = 6;
constexpr double kWidestEntryRing = 12;

}  // namespace

std::optional<Cell> find_entry(Crowd& crowd, int unit) {
  const Walker& walker = crowd.walkers[unit];
  const TerrainView& view = *walker.view;
  const auto is_clear = [&](Cell node) {
    const Claim way = {walker.position, view.node_position(node), walker.radius};
    return crowd.is_vacant(unit, node) && (walker.wait.steps >= kEntrySqueeze || crowd.is_free(unit, way));
  };
  const double room = view.wall_distance(walker.position, walker.radius);
  const std::optional<Cell> nearest = room > 0 ? view.entry_node(walker.position) : view.nearest_open(walker.position);
  if (nearest && is_clear(*nearest)) return nearest;
  if (walker.wait.steps < kEntryPatience) return std::nullopt;

  const auto ring = static_cast<int>(std::min(walker.wait.steps, kWidestEntryRing));
  Cell best;
  double least = kNoWay;
  for (int y = -ring; y <= ring; ++y) {
    for (int x = -ring; x <= ring; ++x) {
      const Cell node = nearest.value_or(walker.node) + Cell{x, y};
      const double gap = length_squared(view.node_position(node) - walker.position);
      if (gap >= least || !view.open(node) || !is_clear(node)) continue;
      if (room > 0 && !view.in_sight(walker.position, view.node_position(node), room)) continue;
      least = gap;
      best = node;
    }
  }
  return least < kNoWay ? std::optional(best) : std::nullopt;
}

}  // namespace muster::tiles
