#include "muster/motion/yielding/standoffs.hpp"

#include <algorithm>
#include <utility>

#include "muster/motion/free/retreats.hpp"
#include "muster/motion/grid/grid_model.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/units/movement_model.hpp"

namespace muster {
namespace {

constexpr double kLookEverySeconds = 1;
/// A unit has stalled if it stays within this many cells while it could have walked that many.
constexpr double kStalledWithin = 3;
constexpr double kStalledFor = 15;
/// In steps along its way. It asks for way only if an outsider stands on the first few, but then asks all.
constexpr std::size_t kBarredWithin = 4;
constexpr std::size_t kWayCleared = 24;
/// A step reserves more than the line between its nodes.
constexpr double kWayMargin = 0.5;

}  // namespace

void Standoffs::settle(std::span<const std::uint8_t> fighting) {
  const Units& units = army_.units();
  std::erase_if(book_.standoffs, [&](const Standoff& standoff) { return clock_.tick >= standoff.ends_at; });
  if (clock_.every(kLookEverySeconds) && has_several_models()) look_for_stalls(fighting);
  for (const Standoff& standoff : book_.standoffs) {
    const bool passed = clock_.tick >= standoff.passed_at;
    for (const auto& [unit, from, passing_place] : standoff.yielders) {
      if (!units.alive[unit] || fighting[units.party[unit]] || (passed && units.has_slot[unit])) continue;
      army_.steer(unit, {passed ? from : passing_place, {}}, kByStandoff);
    }
  }
}

bool Standoffs::has_several_models() const {
  const std::span<const Mission> missions = missions_.all();
  return std::ranges::any_of(missions, [&](const Mission& mission) { return mission.model != missions.front().model; });
}

void Standoffs::look_for_stalls(std::span<const std::uint8_t> fighting) {
  const Units& units = army_.units();
  book_.marks.resize(units.size(), {{}, clock_.tick});
  std::vector<std::pair<int, int>> stalled;  // Since when, and who.
  for (int unit = 0; unit < army_.size(); ++unit) {
    Mark& mark = book_.marks[unit];
    const bool travels = units.alive[unit] && !units.ghost[unit] && missions_.can_reach_slot(unit) &&
                         !army_.arrived(unit) && !fighting[units.party[unit]];
    if (!travels || distance(units.position[unit], mark.position) > kStalledWithin) {
      mark = {units.position[unit], clock_.tick};
    } else if (clock_.seconds_since(mark.tick) * units.speed[unit] >= kStalledFor &&
               !model_of(unit)->passes_through_units) {
      stalled.emplace_back(mark.tick, unit);
    }
  }
  std::ranges::sort(stalled);
  for (const auto& [since, unit] : stalled) {
    // Two standoffs whose ways could meet would send units back and forth.
    const auto is_near = [&, position = units.position[unit]](const Standoff& other) {
      return distance(position, units.position[other.passer]) < 2 * kWayCleared;
    };
    if (std::ranges::any_of(book_.standoffs, is_near)) continue;
    book_.marks[unit].tick = clock_.tick;
    if (auto standoff = clear_way(unit, fighting)) book_.standoffs.push_back(std::move(*standoff));
  }
}

std::vector<Vec2> Standoffs::way_of(int unit) {
  const Units& units = army_.units();
  ++counters_.searches;
  counters_.cells_expanded -= book_.finder.cells_expanded();
  std::vector<Vec2> way = find_way(book_.finder, missions_.of(unit), units.position[unit], units.slot[unit]);
  counters_.cells_expanded += book_.finder.cells_expanded();
  if (way.empty()) return {units.position[unit]};
  way.resize(std::min(way.size(), 1 + kWayCleared));
  return way;
}

std::optional<Standoffs::Standoff> Standoffs::clear_way(int passer, std::span<const std::uint8_t> fighting) {
  const Units& units = army_.units();
  const auto room_for = [&](int unit) { return units.radius[unit] + units.radius[passer]; };
  const auto gap_to = [&](int unit) { return distance(units.position[unit], units.position[passer]) - room_for(unit); };
  std::vector<int> outsiders;
  DiscSet taken(1.5);
  for (int unit = 0; unit < army_.size(); ++unit) {
    if (!units.alive[unit] || units.ghost[unit] || units.aloft[unit] != units.aloft[passer] ||
        gap_to(unit) > 3 * kWayCleared)
      continue;
    taken.add(units.position[unit], units.radius[unit]);
    if (model_of(unit) != model_of(passer) && !fighting[units.party[unit]] && !grid::stands_firm(units, unit, passer)) {
      outsiders.push_back(unit);
    }
  }
  if (std::ranges::none_of(outsiders, [&](int unit) { return gap_to(unit) < kBarredWithin; })) return std::nullopt;

  const std::vector<Vec2> way = way_of(passer);
  std::vector<std::pair<std::size_t, int>> on_way;  // The step at which each is met.
  for (const int unit : outsiders) {
    const std::size_t step = first_within(way, units.position[unit], room_for(unit) + kWayMargin);
    if (step < way.size()) on_way.emplace_back(step, unit);
  }
  std::ranges::sort(on_way);
  if (on_way.empty() || on_way.front().first > kBarredWithin) return std::nullopt;

  std::vector<Yielder> yielders;
  double seconds = 0;
  for (const auto& [step, unit] : on_way) {
    const TerrainView& view = missions_.view_of(unit);
    const auto passing_place = find_passing_place(view, units.position[unit], way, room_for(unit), &taken);
    if (!passing_place) continue;
    yielders.push_back({unit, units.position[unit], view.node_position(passing_place->node)});
    taken.add(yielders.back().passing_place, units.radius[unit]);
    const double cells = static_cast<double>(step + kBarredWithin) + passing_place->cells_until_passed;
    seconds = std::max(seconds, cells / std::min(units.speed[unit], units.speed[passer]));
  }
  if (yielders.empty()) return std::nullopt;
  const int ticks = clock_.ticks_in(std::min(seconds, 1e6 * clock_.dt));
  const bool leads_back = std::ranges::any_of(yielders, [&](const Yielder& one) { return !units.has_slot[one.unit]; });
  return Standoff{passer, std::move(yielders), clock_.tick + ticks, clock_.tick + (leads_back ? 2 : 1) * ticks};
}

}  // namespace muster
