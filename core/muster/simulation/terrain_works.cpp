#include "muster/simulation/terrain_works.hpp"

#include <algorithm>
#include <utility>

#include "muster/base/stopwatch.hpp"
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

void TerrainWorks::take_back_views() {
  for (const auto& [unit, mission] : own_missions_) context_.state.units.mission[unit] = mission;
  own_missions_.clear();
}

void TerrainWorks::schedule(const Rect& rect, Tile tile) {
  for (const Cell cell : context_.lasting_map.cells_under(rect)) {
    context_.lasting_map.set(cell, tile);
    waiting_.push_back(cell);
  }
  context_.forget_views();
  just_scheduled_ = true;
}

std::shared_ptr<const TerrainView> TerrainWorks::present_view(int unit) {
  const ScopedTimer timer(context_.state.tally.navigation_ms);
  return present_.view(context_.state.map, context_.type_of(unit).mobility, context_.type_of(unit).radius);
}

bool TerrainWorks::caught(int unit) {
  const Units& units = context_.state.units;
  const TerrainView& lasting = *context_.state.missions[units.mission[unit]].view;
  const double radius = units.radius[unit];
  return units.alive[unit] && lasting.wall_distance(units.position[unit], radius) < radius * (1 - kTouching);
}

void TerrainWorks::find_refuges() {
  const Units& units = context_.state.units;
  refuges_.clear();
  std::optional<DiscSet> crowd;
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (!caught(unit)) continue;
    if (!crowd) crowd = crowd_of(units);
    const std::optional<Vec2> refuge = refuges_[unit] =
        nearest_refuge(*present_view(unit), *context_.view(context_.type_of(unit)), units.position[unit], *crowd);
    if (refuge) {
      crowd->add(*refuge, units.radius[unit]);
    } else {
      context_.warn("events: a terrain change leaves some units no ground to move to; the cells under them stay open");
    }
  }
}

std::vector<bool> TerrainWorks::cells_in_use() {
  const Grid& map = context_.state.map;
  std::vector<bool> in_use(static_cast<std::size_t>(map.width()) * map.height());
  for (const auto& [unit, found] : refuges_) {
    const Vec2 position = context_.state.units.position[unit];
    const Vec2 refuge = found.value_or(position);
    const double radius = context_.state.units.radius[unit];
    const bool straight = present_view(unit)->in_sight(position, refuge, radius * (1 - kTouching));
    for (const Cell cell :
         map.cells_under(box_round(position, refuge, radius + (straight ? 0 : distance(position, refuge))))) {
      in_use[static_cast<std::size_t>(cell.y) * map.width() + cell.x] = true;
    }
  }
  return in_use;
}

void TerrainWorks::carry_out() {
  if (waiting_.empty()) return;
  State& state = context_.state;
  const bool someone_left = std::erase_if(refuges_, [&](const auto& entry) { return !caught(entry.first); }) > 0;
  // A crowd that is on the move may have filled a refuge, and left a nearer spot free.
  const bool look_again = busy() && state.tick % context_.ticks_in(kLookAgainSeconds) == 0;
  if (std::exchange(just_scheduled_, false) || look_again) find_refuges();
  const std::vector<bool> in_use = cells_in_use();
  const std::size_t changes = state.terrain_changes.size();
  std::erase_if(waiting_, [&](Cell cell) {
    const Tile tile = context_.lasting_map.at(cell);
    if (state.map.at(cell) == tile) return true;
    if (in_use[static_cast<std::size_t>(cell.y) * state.map.width() + cell.x]) return false;
    state.map.set(cell, tile);
    state.terrain_changes.push_back({state.tick, cell, tile});
    return true;
  });
  if (state.terrain_changes.size() > changes) present_.terrain_changed();
  if (someone_left) ++state.revision;
  // Only now is it known on which side of a new wall they have come out.
  if (someone_left && !busy()) context_.refresh_missions();
}

void TerrainWorks::evacuate() {
  State& state = context_.state;
  for (const auto& [unit, refuge] : refuges_) {
    if (!state.units.alive[unit]) continue;
    const int own = own_missions_[unit] = state.units.mission[unit];
    if (!stand_ins_.contains(own)) stand_ins_[own] = context_.copy_mission(own);
    Mission& stand_in = state.missions[state.units.mission[unit] = stand_ins_[own]];
    stand_in.field.reset();
    const auto view = present_view(unit);
    if (std::exchange(stand_in.view, view) != view) ++state.revision;

    context_.set_lead(unit, {refuge.value_or(state.units.position[unit]), {}});
    if (refuge && !state.units.has_slot[unit]) state.units.slot[unit] = *refuge;
    if (!refuge) context_.stranded[unit] = 1;
  }
}

bool TerrainWorks::busy() const {
  return std::ranges::any_of(refuges_, [](const auto& entry) { return entry.second.has_value(); });
}

}  // namespace muster
