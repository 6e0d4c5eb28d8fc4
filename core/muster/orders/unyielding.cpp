#include "muster/orders/unyielding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace muster {
namespace {

std::pair<int, int> row_by_row(Cell cell) { return {cell.y, cell.x}; }

void sort_uniquely(std::vector<Cell>& cells) {
  std::ranges::sort(cells, {}, row_by_row);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
}

void close_diagonals(std::vector<Cell>& cells) {
  const auto has = [&](Cell cell) { return std::ranges::binary_search(cells, row_by_row(cell), {}, row_by_row); };
  std::vector<Cell> plugs;
  for (const Cell cell : cells) {
    for (const int side : {-1, 1}) {
      if (has(cell + Cell{side, 1}) && !has(cell + Cell{side, 0}) && !has(cell + Cell{0, 1}))
        plugs.push_back(cell + Cell{0, 1});
    }
  }
  cells.insert(cells.end(), plugs.begin(), plugs.end());
  sort_uniquely(cells);
}

}  // namespace

Unyielding::Unyielding(const Army& army, const std::vector<bool>& leaving) : army_(army) {
  const Units& units = army.units();
  double fastest = 0;
  for (const UnitType& type : army.types()) fastest = std::max(fastest, type.speed);
  const bool at_war = std::ranges::any_of(units.team, [](int team) { return team > 0; });
  for (int unit = 0; unit < army.size(); ++unit) {
    if (!units.alive[unit] || units.ghost[unit] || units.aloft[unit]) continue;
    const bool stays = !leaving[unit] && (units.holds[unit] || (at_war && stands_still(unit)));
    if (stays || crawls_beside(units.speed[unit], fastest)) candidates_.push_back(unit);
  }
}

bool Unyielding::stands_still(int unit) const {
  const Units& units = army_.units();
  return units.velocity[unit] == Vec2{} && (!units.has_slot[unit] || army_.arrived(unit));
}

/// A slow one that is on its way will have gone on by the time that the first of `movers` can be there.
Vec2 Unyielding::place_when_met(int unit, std::span<const int> movers) const {
  const Units& units = army_.units();
  const Vec2 position = units.position[unit];
  if (units.holds[unit] || !units.has_slot[unit] || units.speed[unit] == 0 || army_.arrived(unit)) return position;
  double soonest = kNoLimit;
  for (const int mover : movers)
    soonest =
        std::min(soonest, distance(units.position[mover], position) / std::max(units.speed[mover], kFixtureSpeed));
  return position + limited(units.slot[unit] - position, soonest * units.speed[unit]);
}

std::vector<Cell> Unyielding::cells_barred_to(std::span<const int> movers, const CellBox& area) const {
  const Units& units = army_.units();
  double slowest = kNoLimit;
  double widest = 0;
  for (const int mover : movers) {
    if (units.ghost[mover] || units.aloft[mover]) continue;
    slowest = std::min(slowest, units.speed[mover]);
    widest = std::max(widest, units.radius[mover]);
  }
  std::vector<Cell> cells;
  if (widest == 0) return cells;
  for (const int unit : candidates_) {
    const bool in_the_way = units.holds[unit] || crawls_beside(units.speed[unit], slowest) ||
                            (units.enemies(unit, movers.front()) && stands_still(unit));
    if (!in_the_way || !area.contains(cell_of(units.position[unit])) || std::ranges::binary_search(movers, unit))
      continue;
    const Vec2 centre = place_when_met(unit, movers);
    const double reach = units.radius[unit] + widest;
    const Cell low = cell_of(centre - Vec2{reach, reach});
    const Cell high = cell_of(centre + Vec2{reach, reach});
    for (int y = low.y; y <= high.y; ++y) {
      for (int x = low.x; x <= high.x; ++x) {
        if (Cell{x, y} == cell_of(centre) || distance(centre_of({x, y}), centre) < reach) cells.push_back({x, y});
      }
    }
  }
  sort_uniquely(cells);
  close_diagonals(cells);
  return cells;
}

bool Unyielding::bar(Command& command, const Groups& groups, Terrain& terrain) const {
  constexpr int kDetourCells = 64;
  if (none()) return terrain.bar(command.order->number, {});
  std::vector<int> movers = movers_of(command.group, groups, army_);
  std::ranges::sort(movers);
  // The ground that its routes are likely to cross only ever grows, so that what was in the way stays known.
  for (const Pose& stop : command.stops) command.trodden.add(cell_of(stop.position));
  for (const int unit : movers) command.trodden.add(cell_of(army_.units().position[unit]));
  return terrain.bar(command.order->number, cells_barred_to(movers, command.trodden.grown(kDetourCells)));
}

Terrain::Footprints footprints_of(std::span<const Command> commands, const Units& units, const Grid& map) {
  Terrain::Footprints footprints;
  for (const Command& command : commands) {
    if (!command.order->tactics.march.keep_out) continue;
    for (const Squad& squad : command.roster) {
      if (squad.clearance.aloft()) continue;
      const double reach = squad.layout.spacing / 2 + squad.clearance.radius;
      for (const int unit : squad.units) {
        const Vec2 place = units.steered_by[unit] ? units.steering_target[unit].position : units.slot[unit];
        if (!units.has_slot[unit] || distance(units.position[unit], place) > squad.layout.spacing) continue;
        for (const Cell cell : map.cells_under({place.x - reach, place.y - reach, 2 * reach, 2 * reach}))
          footprints[command.order->number].push_back(cell);
      }
    }
  }
  return footprints;
}

}  // namespace muster
