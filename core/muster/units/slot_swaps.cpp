#include "muster/units/army.hpp"

#include <algorithm>
#include <tuple>

#include "muster/navigation/route.hpp"

namespace muster {
namespace {

constexpr double kNeighbourRadii = 5;
constexpr double kLeastGain = 1e-3;  // In cells squared, so that rounding cannot swap a pair back and forth.

// Whether the unit would have to squeeze past `other`, and would rather take its slot. Both must be able to
// go straight, or walking could undo what the swap gained.
bool should_swap(const Units& units, std::span<const Mission> missions, int unit, int other) {
  const Vec2 position = units.position[unit];
  const Vec2 offset = units.position[other] - position;
  if (2 * dot(offset, units.slot[unit] - units.slot[other]) <= kLeastGain) return false;
  const Mission& mission = missions[units.mission[unit]];
  const Vec2 way = normalized(units.slot[unit] - position);
  return dot(offset, way) > 0 && std::abs(cross(way, offset)) < 2 * units.radius[unit] &&
         missions[units.mission[other]].goal == mission.goal && units.type[other] == units.type[unit] &&
         can_go_straight(*mission.view, position, units.slot[other]) &&
         can_go_straight(*mission.view, units.position[other], units.slot[unit]);
}

}  // namespace

std::vector<std::pair<int, int>> swap_slots(Units& units, std::span<const Mission> missions,
                                            std::span<const int> members) {
  using Entry = std::tuple<int, int, int>;  // Row, column, unit.
  double reach = 0;
  for (const int unit : members) reach = std::max(reach, kNeighbourRadii * units.radius[unit]);
  std::vector<Entry> entries;
  for (const int unit : members) {
    if (!units.alive[unit] || !units.has_slot[unit] || units.steered_by[unit] || units.ghost[unit]) continue;
    const Mission& mission = missions[units.mission[unit]];
    // On the way there, who is ahead says little about who should take which slot.
    if (distance(units.position[unit], mission.goal) > mission.formation_radius + reach) continue;
    const Cell bucket = cell_of(units.position[unit] / reach);
    entries.emplace_back(bucket.y, bucket.x, unit);
  }
  std::sort(entries.begin(), entries.end());

  std::vector<std::pair<int, int>> swaps;
  for (const auto& [row, column, unit] : entries) {
    if (units.velocity[unit] == Vec2{} && distance(units.position[unit], units.slot[unit]) < units.radius[unit])
      continue;
    for (int near_row = row - 1; near_row <= row + 1; ++near_row) {
      auto at = std::lower_bound(entries.begin(), entries.end(), Entry{near_row, column - 1, 0});
      for (; at != entries.end() && *at < Entry{near_row, column + 2, 0}; ++at) {
        const int other = std::get<2>(*at);
        if (length_squared(units.position[other] - units.position[unit]) >=
                square(kNeighbourRadii * units.radius[unit]) ||
            !should_swap(units, missions, unit, other))
          continue;
        std::swap(units.slot[unit], units.slot[other]);
        swaps.emplace_back(unit, other);
      }
    }
  }
  return swaps;
}

}  // namespace muster
