#include "muster/simulation/terrain_works.hpp"

#include <algorithm>

#include "muster/formation/nearby_nodes.hpp"

namespace muster {
namespace {

std::optional<Vec2> nearest_refuge(const TerrainView& now, const TerrainView& coming, Vec2 position) {
  const std::optional<Cell> start = now.entry_node(position);
  if (!start) return std::nullopt;
  NearbyNodes flood(now, *start);
  while (const std::optional<Cell> node = flood.next()) {
    if (coming.open(*node)) return coming.node_position(*node);
  }
  return std::nullopt;
}

Rect box_round(Vec2 a, Vec2 b, double margin) {
  return {std::min(a.x, b.x) - margin, std::min(a.y, b.y) - margin, std::abs(a.x - b.x) + 2 * margin,
          std::abs(a.y - b.y) + 2 * margin};
}

}  // namespace

void TerrainWorks::schedule(Context& context, const Rect& rect, Tile tile) {
  if (!context.coming) context.coming = Ground{context.state.map, {}};
  for (const Cell cell : context.state.map.cells_under(rect)) {
    context.coming->map.set(cell, tile);
    waiting_.push_back(cell);
  }
  context.coming->navigator.terrain_changed();
}

std::vector<bool> TerrainWorks::cells_in_use(Context& context) {
  constexpr double kTouching = 1e-3;
  const Grid& map = context.state.map;
  Units& units = context.state.units;
  std::vector<bool> in_use(static_cast<std::size_t>(map.width()) * map.height());
  std::vector<std::shared_ptr<const TerrainView>> views(context.scenario.unit_types.size());
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (!units.alive[unit]) continue;
    auto& coming = views[units.type[unit]];
    if (!coming) coming = context.lasting_view(context.type_of(unit));
    const Vec2 position = units.position[unit];
    const double radius = units.radius[unit];
    if (coming->wall_distance(position, radius) >= radius * (1 - kTouching)) continue;

    const auto now = context.view(context.type_of(unit));
    const std::optional<Vec2> found = nearest_refuge(*now, *coming, position);
    if (found) {
      evacuees_.push_back({unit, *found});
    } else {
      context.warn("events: a terrain change leaves some units no ground to move to; the cells under them stay open");
    }
    const Vec2 refuge = found.value_or(position);
    const double detour = now->in_sight(position, refuge, radius * (1 - kTouching)) ? 0 : distance(position, refuge);
    for (const Cell cell : map.cells_under(box_round(position, refuge, radius + detour))) {
      in_use[static_cast<std::size_t>(cell.y) * map.width() + cell.x] = true;
    }
  }
  return in_use;
}

bool TerrainWorks::carry_out(Context& context) {
  evacuees_.clear();
  if (!context.coming) return false;
  State& state = context.state;
  const Grid& coming = context.coming->map;
  const std::vector<bool> in_use = cells_in_use(context);
  const std::size_t changes = state.terrain_changes.size();
  std::erase_if(waiting_, [&](Cell cell) {
    const Tile tile = coming.at(cell);
    if (state.map.at(cell) == tile) return true;
    if (in_use[static_cast<std::size_t>(cell.y) * coming.width() + cell.x]) return false;
    state.map.set(cell, tile);
    state.terrain_changes.push_back({state.tick, cell, tile});
    return true;
  });
  if (waiting_.empty()) context.coming.reset();
  return state.terrain_changes.size() > changes;
}

void TerrainWorks::evacuate(Context& context) const {
  Units& units = context.state.units;
  for (const auto& [unit, refuge] : evacuees_) {
    if (!units.alive[unit]) continue;
    context.set_lead(unit, {refuge, {}});
    if (!units.has_slot[unit]) units.slot[unit] = refuge;
  }
}

}  // namespace muster
