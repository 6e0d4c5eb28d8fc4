#include "muster/motion/yielding/evacuation.hpp"

#include <algorithm>

#include "muster/motion/yielding/refuges.hpp"

namespace muster {
namespace {

constexpr double kTouching = 1e-3;  ///< Share of a radius.
constexpr double kLookAgainSeconds = 1;

Rect box_round(Vec2 a, Vec2 b, double margin) {
  return {std::min(a.x, b.x) - margin, std::min(a.y, b.y) - margin, std::abs(a.x - b.x) + 2 * margin,
          std::abs(a.y - b.y) + 2 * margin};
}

}  // namespace

bool Evacuation::caught(int unit, const TerrainView& lasting) const {
  const Units& units = army_.units();
  const double radius = units.radius[unit];
  const Vec2 position = units.position[unit];
  if (!units.alive[unit]) return false;
  if (lasting.wall_distance(position, radius) < radius * (1 - kTouching)) return true;
  // A heavy unit is also caught by what it can no longer stop short of.
  const auto stops_on = [&](const TerrainView& view) {
    return view.in_sight(position, units.halt(unit), radius * (1 - kTouching));
  };
  return units.halt(unit) != position && !stops_on(lasting) &&
         stops_on(*terrain_.present_view(present_, army_.clearance_of(unit)));
}

void Evacuation::find_refuges() {
  const Units& units = army_.units();
  refuges_.clear();
  std::optional<RefugeFinder> finder;
  std::vector<std::shared_ptr<const TerrainView>> lasting(army_.types().size());
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    std::shared_ptr<const TerrainView>& view = lasting[units.type[unit]];
    if (!view) view = terrain_.view(army_.clearance_of(unit));
    if (!caught(unit, *view)) continue;
    if (!finder) finder.emplace(units);
    refuges_[unit] = units.speed[unit] <= kFixtureSpeed
                         ? std::nullopt
                         : finder->find(unit, *terrain_.present_view(present_, army_.clearance_of(unit)), *view);
    if (refuges_[unit]) continue;
    warn(warnings_,
         "events: a terrain change covers units that cannot move, or have no ground to move to; the cells under them "
         "stay open");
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
    for (const Rect& box : {box_round(position, refuge, radius + (straight ? 0 : distance(position, refuge))),
                            box_round(position, army_.units().halt(unit), radius)}) {
      for (const Cell cell : map.cells_under(box))
        in_use[static_cast<std::size_t>(cell.y) * map.width() + cell.x] = true;
    }
  }
  return in_use;
}

void Evacuation::close_vacated_cells(bool just_changed, std::vector<TerrainChange>& changes) {
  if (!terrain_.has_waiting_cells()) return;
  const bool someone_left = std::erase_if(refuges_, [&](const auto& entry) {
                              return !caught(entry.first, missions_.view_of(entry.first));
                            }) > 0;
  // Slots have just been moved, or a crowd that is on the move may have filled a refuge, and left a nearer spot free.
  if (busy() && (just_changed || clock_.every(kLookAgainSeconds))) find_refuges();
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
