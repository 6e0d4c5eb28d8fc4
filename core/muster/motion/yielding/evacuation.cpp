#include "muster/motion/yielding/evacuation.hpp"

#include <algorithm>

#include "muster/spatial/disc_set.hpp"
#include "muster/world/nearby_nodes.hpp"

namespace muster {
namespace {

constexpr double kTouching = 1e-3;  ///< Share of a radius.
constexpr double kLookAgainSeconds = 1;

/// The nearest ground that lasts and is clear of the crowd; if there is none close by, the nearest that lasts.
std::optional<Vec2> nearest_refuge(const TerrainView& now, const TerrainView& coming, Vec2 position,
                                   const DiscSet& crowd) {
  constexpr int kMostTried = 400;
  const std::optional<Cell> start = now.entry_node(position);
  if (!start) return std::nullopt;
  std::optional<Vec2> nearest;
  int tried = 0;
  NearbyNodes nodes(now, *start);
  for (std::optional<Cell> node = nodes.next(); node && tried < kMostTried; node = nodes.next()) {
    if (!coming.open(*node)) continue;
    const Vec2 spot = coming.node_position(*node);
    if (crowd.clear_of(spot, now.radius())) return spot;
    if (tried++ == 0) nearest = spot;
  }
  return nearest;
}

/// Where units stand, and the slots that they will take.
DiscSet crowd_of(const Units& units) {
  DiscSet crowd(1.5);
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (units.alive[unit]) crowd.add(units.position[unit], units.radius[unit]);
    if (units.has_slot[unit]) crowd.add(units.slot[unit], units.radius[unit]);
  }
  return crowd;
}

Rect box_round(Vec2 a, Vec2 b, double margin) {
  return {std::min(a.x, b.x) - margin, std::min(a.y, b.y) - margin, std::abs(a.x - b.x) + 2 * margin,
          std::abs(a.y - b.y) + 2 * margin};
}

}  // namespace

bool Evacuation::caught(int unit) const {
  const Units& units = army_.units();
  const TerrainView& lasting = missions_.view_of(unit);
  const double radius = units.radius[unit];
  return units.alive[unit] && lasting.wall_distance(units.position[unit], radius) < radius * (1 - kTouching);
}

void Evacuation::find_refuges() {
  const Units& units = army_.units();
  refuges_.clear();
  std::optional<DiscSet> crowd;
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (!caught(unit)) continue;
    if (!crowd) crowd = crowd_of(units);
    const std::optional<Vec2> refuge = refuges_[unit] =
        nearest_refuge(*terrain_.present_view(present_, army_.clearance_of(unit)),
                       *terrain_.view(army_.clearance_of(unit)), units.position[unit], *crowd);
    if (refuge) {
      crowd->add(*refuge, units.radius[unit]);
    } else {
      warn(warnings_,
           "events: a terrain change leaves some units no ground to move to; the cells under them stay open");
    }
  }
}

std::vector<bool> Evacuation::cells_in_use() {
  const Grid& map = terrain_.map();
  std::vector<bool> in_use(static_cast<std::size_t>(map.width()) * map.height());
  for (const auto& [unit, found] : refuges_) {
    const Vec2 position = army_.units().position[unit];
    const Vec2 refuge = found.value_or(position);
    const double radius = army_.units().radius[unit];
    const bool straight =
        terrain_.present_view(present_, army_.clearance_of(unit))->in_sight(position, refuge, radius * (1 - kTouching));
    for (const Cell cell :
         map.cells_under(box_round(position, refuge, radius + (straight ? 0 : distance(position, refuge))))) {
      in_use[static_cast<std::size_t>(cell.y) * map.width() + cell.x] = true;
    }
  }
  return in_use;
}

void Evacuation::close_vacated_cells(bool just_changed, std::vector<TerrainChange>& changes) {
  if (!terrain_.has_waiting_cells()) return;
  const bool someone_left = std::erase_if(refuges_, [&](const auto& entry) { return !caught(entry.first); }) > 0;
  // A crowd that is on the move may have filled a refuge, and left a nearer spot free.
  if (just_changed || (busy() && clock_.every(kLookAgainSeconds))) find_refuges();
  terrain_.catch_up(present_, changes, clock_.tick, cells_in_use());
  if (someone_left) army_.revise();
  // Only now is it known on which side of a new wall they have come out.
  if (someone_left && !busy()) missions_.refresh();
}

void Evacuation::lead_out() {
  const Units& units = army_.units();
  for (const auto& [unit, refuge] : refuges_) {
    if (!units.alive[unit]) continue;
    missions_.lend_view(unit, terrain_.present_view(present_, army_.clearance_of(unit)));
    army_.steer(unit, {refuge.value_or(units.position[unit]), {}}, kByEvacuation);
    if (refuge && !units.has_slot[unit]) army_.post(unit, *refuge);
    if (!refuge) missions_.strand(unit);
  }
}

bool Evacuation::busy() const {
  return std::ranges::any_of(refuges_, [](const auto& entry) { return entry.second.has_value(); });
}

}  // namespace muster
