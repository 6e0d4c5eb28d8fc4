#include "muster/motion/grid/entry.hpp"

#include <algorithm>

namespace muster::grid {
namespace {

// In steps waited.
constexpr double kEntryPatience = 2;
constexpr double kEntrySqueeze = 6;
constexpr double kWidestEntryRing = 12;

bool in_a_pile(Board& board, const Entrant& entrant) {
  constexpr double kPiledWithin = 0.85;  // Share of the summed radii.
  return std::ranges::any_of(board.around(entrant.unit, entrant.position, entrant.radius), [&](int unit) {
    const Reservation& other = board.reservation_of(unit);
    return distance(entrant.position, other.from) < kPiledWithin * (entrant.radius + other.radius);
  });
}

}  // namespace

std::optional<Cell> find_entry(Board& board, const TerrainView& view, const Entrant& entrant) {
  const Vec2 position = entrant.position;
  const bool squeezes = entrant.waited >= kEntrySqueeze && (!entrant.among_outsiders || in_a_pile(board, entrant));
  const auto is_clear = [&](Cell node) {
    const Reservation way = {position, view.node_position(node), entrant.radius};
    return entrant.ghost ||
           (board.vacant(entrant.unit, way.to, way.radius) && (squeezes || board.blockers(entrant.unit, way).empty()));
  };
  const double room = view.wall_distance(position, entrant.radius);
  const std::optional<Cell> nearest = room > 0 ? view.entry_node(position) : view.nearest_open(position);
  if (nearest && is_clear(*nearest)) return nearest;
  if (entrant.waited < kEntryPatience) return std::nullopt;

  const auto ring = static_cast<int>(std::min(entrant.waited, kWidestEntryRing));
  return view.nearest_open_around(position, nearest.value_or(view.node_of(position)), ring, [&](Cell node) {
    return is_clear(node) && (room <= 0 || view.in_sight(position, view.node_position(node), room));
  });
}

}  // namespace muster::grid
