#include "muster/lab/score/log_replay.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace muster {

LogReplay::LogReplay(PositionLog& log, const LogFrames& frames, const LogContext& context, LoggedUnits roster,
                     bool stay)
    : frames_(frames),
      context_(context),
      roster_(std::move(roster)),
      player_(log, frames, stay),
      scenario_(context.scenario) {
  // Only muster's own run is known to have ended because nothing moved any more.
  if (!context.own_trace || !context.has_scenario || frames.ticks.back() >= scenario_.ticks) scenario_.stop = "ticks";
  scenario_.ticks = frames.size();
  scenario_.dt = frames.dt;
  for (Order& order : scenario_.orders) order.tick = frames.frame_at(order.tick);
  state_.map = std::move(scenario_.map);
  show_frame();
}

void LogReplay::step() {
  ++state_.tick;
  show_frame();
}

void LogReplay::show_frame() {
  Units& units = state_.units;
  const int tick = frames_.ticks[state_.tick];
  const std::size_t known = units.size();
  player_.advance();
  for (std::size_t unit = known; unit < player_.positions().size(); ++unit) add_unit(static_cast<int>(unit));
  std::vector<UnitRange>& ranges = state_.in_play.emplace();
  for (const std::size_t unit : player_.in_play()) {
    if (ranges.empty() || ranges.back().end != unit) ranges.push_back({unit, unit});
    ++ranges.back().end;
    if (std::exchange(units.alive[unit], player_.present()[unit]) != player_.present()[unit]) ++state_.revision;
  }
  change_terrain(tick);
  // What happened in a tick is seen after it, but began from the positions before it.
  for (; plans_done_ < roster_.plans.size() && roster_.plans[plans_done_].tick < tick; ++plans_done_) {
    Plan& plan = roster_.plans[plans_done_];
    plan.scenario_order = order_served_by(plan);
    plan.tick = frames_.frame_at(plan.tick);
    adopt_plan(plan);
  }
  plan_for_newcomers(known);
  for (const int unit : player_.in_play()) units.position[unit] = player_.positions()[unit];
  if (!finished()) return;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit]) continue;
    units.has_slot[unit] = roster_.units[unit].slot ? 1 : 0;
    units.slot[unit] = roster_.units[unit].slot.value_or(units.slot[unit]);
  }
  ++state_.revision;
}

void LogReplay::add_unit(int unit) {
  const LoggedUnits::Entry& entry = roster_.units[unit];
  const UnitType& type = scenario_.unit_types[entry.type];
  Units& units = state_.units;
  units.add(player_.positions()[unit], type.radius, entry.speed);
  units.type[unit] = entry.type;
  units.group[unit] = entry.group;
  units.aloft[unit] = type.aloft() ? 1 : 0;
  units.ghost[unit] = type.ghost ? 1 : 0;
  units.mission[unit] = mission_for(-1, entry.type);
}

void LogReplay::change_terrain(int tick) {
  const std::vector<TerrainChange>& changes = context_.terrain_changes;
  const std::size_t before = state_.terrain_changes.size();
  for (; changes_done_ < changes.size() && changes[changes_done_].tick < tick; ++changes_done_) {
    const TerrainChange& change = changes[changes_done_];
    if (!state_.map.contains(change.cell)) continue;
    state_.map.set(change.cell, change.tile);
    state_.terrain_changes.push_back(change);
  }
  if (state_.terrain_changes.size() == before) return;
  ++state_.revision;
  views_.clear();
  for (const auto& [key, mission] : missions_) state_.missions[mission].view = view_for(key.second);
}

/// A unit that no known plan serves makes for its slot from the moment that it appears.
void LogReplay::plan_for_newcomers(std::size_t first) {
  std::map<int, Plan> by_group;
  for (std::size_t unit = first; unit < state_.units.size(); ++unit) {
    const LoggedUnits::Entry& entry = roster_.units[unit];
    if (!entry.slot || entry.plans > 0) continue;
    Plan& plan = by_group[entry.group];
    plan.tick = frames_.ticks[state_.tick];
    plan.units.push_back(static_cast<int>(unit));
    plan.starts.push_back(state_.units.position[unit]);
    plan.slots.push_back(*entry.slot);
  }
  for (auto& [group, plan] : by_group) {
    plan.scenario_order = order_served_by(plan);
    plan.tick = state_.tick;
    adopt_plan(plan);
  }
}

/// Of the orders given by then, to its group if there are such, the one that leads nearest to its slots. If the
/// scenario has none, a new one.
int LogReplay::order_served_by(const Plan& plan) {
  const Vec2 centre =
      std::accumulate(plan.slots.begin(), plan.slots.end(), Vec2{}) / static_cast<double>(plan.slots.size());
  const std::string& group = scenario_.groups[roster_.units[plan.units.front()].group].name;
  const std::vector<Order>& given = context_.scenario.orders;
  int best = -1;
  std::pair least = {true, std::numeric_limits<double>::infinity()};
  for (int order = 0; order < std::ssize(given); ++order) {
    if (given[order].tick > plan.tick) continue;
    double gap = distance(given[order].goal, centre);
    for (const Vec2 waypoint : given[order].waypoints) gap = std::min(gap, distance(waypoint, centre));
    const std::pair remoteness = {given[order].group != group, gap};
    if (remoteness > least) continue;
    least = remoteness;
    best = order;
  }
  if (best >= 0) return best;
  // One order serves all newcomers, since each order costs a flood of the map.
  if (roster_.plans.empty() && scenario_.orders.size() > given.size()) return static_cast<int>(given.size());
  Order& order = scenario_.orders.emplace_back();
  order.goal = centre;
  order.queued = true;  // It then counts from its plan.
  return static_cast<int>(scenario_.orders.size()) - 1;
}

void LogReplay::adopt_plan(const Plan& plan) {
  Units& units = state_.units;
  Plan& made = state_.plans.emplace_back();
  made.order = static_cast<int>(state_.plans.size()) - 1;
  made.tick = plan.tick;
  made.scenario_order = plan.scenario_order;
  made.group = roster_.units[plan.units.front()].group;
  for (std::size_t row = 0; row < plan.units.size(); ++row) {
    const int unit = plan.units[row];
    LoggedUnits::Entry& entry = roster_.units[unit];
    // Swaps and changes of terrain move slots after the last plan.
    const bool last = --entry.plans <= 0;
    if (unit >= std::ssize(units.position)) continue;
    units.has_slot[unit] = 1;
    units.slot[unit] = last ? entry.slot.value_or(plan.slots[row]) : plan.slots[row];
    units.mission[unit] = mission_for(plan.scenario_order, entry.type);
    made.units.push_back(unit);
    made.starts.push_back(context_.own_trace ? plan.starts[row] : units.position[unit]);
    made.slots.push_back(plan.slots[row]);
  }
  ++state_.revision;
}

int LogReplay::mission_for(int order, int type) {
  const auto [entry, fresh] = missions_.try_emplace({order, type}, static_cast<int>(state_.missions.size()));
  if (fresh) {
    Mission& mission = state_.missions.emplace_back();
    mission.view = view_for(type);
    mission.goal = order < 0 ? Vec2{} : scenario_.orders[order].goal;
    if (order >= 0) mission.movement = scenario_.orders[order].tactics.movement;
    mission.order = order;
    mission.serial = entry->second;
  }
  return entry->second;
}

std::shared_ptr<const TerrainView> LogReplay::view_for(int type) {
  if (state_.map.width() == 0) return {};
  const UnitType& kind = scenario_.unit_types[type];
  std::shared_ptr<const TerrainView>& view = views_[{kind.mobility, kind.radius}];
  if (!view) view = std::make_shared<const TerrainView>(state_.map, kind.mobility, kind.radius);
  return view;
}

}  // namespace muster
