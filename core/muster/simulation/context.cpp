#include "muster/simulation/context.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "muster/base/stopwatch.hpp"

namespace muster {
namespace {

constexpr int kNoMission = -1;
/// Heavy, not closed: a formation that fills a passage must not cut anyone off.
constexpr int kKeepOutWeight = 40;

int region_at(const TerrainView& view, Vec2 point) {
  // A unit may still be on its way out of cells that are closing.
  const std::optional<Cell> node = view.node_to_walk_from(point);
  return node ? view.region(*node) : 0;
}

/// A field that led to every slot would draw the whole group to one that lies in a pocket on the way.
std::vector<Cell> in_sight_of_goal(const Mission& mission, const std::vector<Cell>& slots) {
  const TerrainView& view = *mission.view;
  if (slots.empty()) return {};
  const auto remoteness = [&](Cell node) { return length_squared(view.node_position(node) - mission.goal); };
  const Cell nearest = std::ranges::min(slots, {}, remoteness);
  const Vec2 hub = view.node_position(view.entry_node(mission.goal).value_or(nearest));
  std::vector<Cell> seen;
  for (const Cell node : slots) {
    if (view.in_sight(hub, view.node_position(node), view.radius())) seen.push_back(node);
  }
  if (seen.empty()) seen.push_back(nearest);
  return seen;
}

}  // namespace

Context::Context(Scenario given, Execution execution)
    : scenario(std::move(given)),
      executor(execution),
      members(scenario.groups.size()),
      enlisted(scenario.groups.size()),
      fighting(scenario.groups.size()),
      roster_revision(scenario.groups.size()),
      detached(scenario.groups.size()),
      lasting_map(scenario.map) {
  state.map = scenario.map;
  orders_.assign(scenario.orders.begin(), scenario.orders.end());
}

int Context::add_order(Order order) {
  scenario.orders.push_back(order);
  orders_.push_back(std::move(order));
  return static_cast<int>(orders_.size()) - 1;
}

std::vector<int> Context::descend(int group, bool with_detached) const {
  std::vector<int> groups = {group};
  for (std::size_t i = 0; i < groups.size(); ++i) {
    for (const std::string& name : scenario.groups[groups[i]].members) {
      const int member = index_named(scenario.groups, name);
      if (with_detached || !detached[member]) groups.push_back(member);
    }
  }
  return groups;
}

std::vector<int> Context::groups_under(int group) const { return descend(group, true); }
std::vector<int> Context::groups_following(int group) const { return descend(group, false); }

std::vector<int> Context::units_following(int group) const {
  std::vector<int> units;
  for (const int below : groups_following(group))
    units.insert(units.end(), members[below].begin(), members[below].end());
  return units;
}

Vec2 Context::centre_of_mass(std::span<const int> units) const {
  Vec2 sum;
  for (const int unit : units) sum += state.units.position[unit];
  return units.empty() ? sum : sum / static_cast<double>(units.size());
}

std::shared_ptr<const TerrainView> Context::view(const UnitType& type) {
  const ScopedTimer timer(state.tally.navigation_ms);
  return navigator_.view(lasting_map, type.mobility, type.radius);
}

void Context::equip(Mission& mission, std::span<const int> units) {
  const UnitType& type = type_of(units.front());
  mission.view = view(type);
  if (mission.order < 0) return;

  const ScopedTimer timer(state.tally.navigation_ms);
  if (footprints_.size() > footprints_.count(mission.order)) {
    const Grid map = map_for(mission.order, Tile::of_weight(kKeepOutWeight));
    mission.view = std::make_shared<const TerrainView>(map, type.mobility, type.radius);
  }
  std::vector<Cell> goals;
  int cut_off = 0;
  for (const int unit : units) {
    stranded[unit] = 0;
    if (!state.units.has_slot[unit]) continue;
    const Vec2 slot = state.units.slot[unit];
    const Vec2 position = state.units.position[unit];
    const std::optional<Cell> node = mission.view->entry_node(slot);
    if (node) goals.push_back(*node);
    if ((node && mission.view->region(*node) == region_at(*mission.view, position)) ||
        mission.view->in_sight(position, slot, mission.view->radius())) {
      continue;
    }
    stranded[unit] = 1;
    ++cut_off;
  }
  if (cut_off > 0) {
    warn(fmt::format("orders.{}: {} of {} units have no way to their slots; move the goal or open a gap that they fit",
                     mission.order, cut_off, units.size()));
  }
  if (!mission.navigation.uses_field()) return;
  const std::int64_t cells = navigator_.cells_expanded();
  const std::int64_t fields = navigator_.fields_built();
  mission.field = navigator_.field(mission.view, mission.navigation.method, in_sight_of_goal(mission, goals));
  state.tally.field_cells_expanded += navigator_.cells_expanded() - cells;
  state.tally.fields_built += navigator_.fields_built() - fields;
}

void Context::enlist(int unit, int mission) {
  const int old = std::exchange(state.units.mission[unit], mission);
  ++mission_sizes_[mission];
  if (old != kNoMission && --mission_sizes_[old] == 0) state.missions[old].field.reset();
}

void Context::give_missions(std::span<const int> units, const Mission& pattern) {
  std::vector<std::vector<int>> by_view;
  for (const int unit : units) {
    const UnitType& type = type_of(unit);
    auto alike = std::ranges::find_if(by_view, [&](const std::vector<int>& others) {
      const UnitType& other = type_of(others.front());
      return &other == &type || (other.radius == type.radius && other.mobility == type.mobility);
    });
    (alike == by_view.end() ? by_view.emplace_back() : *alike).push_back(unit);
  }
  for (const std::vector<int>& sharing : by_view) {
    equip(state.missions.emplace_back(pattern), sharing);
    mission_sizes_.push_back(0);
    mission_types_.push_back(state.units.type[sharing.front()]);
    for (const int unit : sharing) enlist(unit, static_cast<int>(state.missions.size()) - 1);
  }
  ++state.revision;
}

void Context::stand_down(std::span<const int> units, const Tactics& tactics) {
  for (const int unit : units) {
    state.units.has_slot[unit] = 0;
    state.units.slot[unit] = state.units.position[unit];
    stranded[unit] = 0;
  }
  Mission idle;
  idle.navigation = tactics.navigation;
  idle.movement = tactics.movement;
  give_missions(units, idle);
}

/// With no footprints named, the terrain itself has changed.
void Context::refresh_missions(std::span<const int> changed_footprints) {
  std::vector<std::vector<int>> units_of(state.missions.size());
  for (int unit = 0; unit < std::ssize(state.units); ++unit) {
    if (state.units.alive[unit]) units_of[state.units.mission[unit]].push_back(unit);
  }
  for (std::size_t index = 0; index < units_of.size(); ++index) {
    Mission& mission = state.missions[index];
    const auto of_stranger = [&](int order) { return mission.order >= 0 && order != mission.order; };
    if (!changed_footprints.empty() && std::ranges::none_of(changed_footprints, of_stranger)) continue;
    if (units_of[index].empty()) {
      mission.view = view(scenario.unit_types[mission_types_[index]]);
    } else {
      equip(mission, units_of[index]);
      ++state.revision;
    }
  }
}

int Context::copy_mission(int mission) {
  state.missions.push_back(Mission(state.missions[mission]));
  mission_sizes_.push_back(0);
  mission_types_.push_back(int{mission_types_[mission]});
  return static_cast<int>(state.missions.size()) - 1;
}

std::vector<int> Context::set_footprints(Footprints footprints) {
  std::swap(footprints_, footprints);
  std::vector<int> changed;
  for (const auto& [order, cells] : footprints_) {
    if (footprints[order] != cells) changed.push_back(order);
  }
  for (const auto& [order, cells] : footprints) {
    if (!footprints_.contains(order)) changed.push_back(order);
  }
  if (!changed.empty()) refresh_missions(changed);
  return changed;
}

Grid Context::map_for(int order, Tile mark) const {
  Grid map = lasting_map;
  for (const auto& [owner, cells] : footprints_) {
    if (owner == order) continue;
    for (const Cell cell : cells) {
      const Tile tile = map.at(cell);
      map.set(cell, mark.surface == Surface::wall ? mark : Tile{tile.surface, std::max(tile.weight, mark.weight)});
    }
  }
  return map;
}

int Context::add_unit(int group, int type, Vec2 position) {
  const UnitType& kind = scenario.unit_types[type];
  const int unit = state.units.add(position, kind.radius, kind.speed);
  state.units.ghost[unit] = kind.ghost ? 1 : 0;
  state.units.type[unit] = type;
  state.units.group[unit] = group;
  state.units.mission[unit] = kNoMission;
  state.facing.push_back(0);
  stranded.push_back(0);
  state.health.push_back(kind.combat.health);
  members[group].push_back(unit);
  enlisted[group].push_back(unit);
  ++roster_revision[group];
  return unit;
}

void Context::remove_units(std::span<const int> units) {
  if (units.empty()) return;
  Units& all = state.units;
  for (const int unit : units) {
    all.alive[unit] = all.has_slot[unit] = all.has_lead[unit] = 0;
    all.velocity[unit] = {};
    ++roster_revision[all.group[unit]];
  }
  for (std::vector<int>& group : members) std::erase_if(group, [&](int unit) { return !all.alive[unit]; });
  ++state.revision;
}

void Context::set_lead(int unit, SteeringTarget lead) {
  state.units.has_lead[unit] = 1;
  state.units.lead[unit] = lead;
  has_leads_ = true;
}

void Context::clear_leads() {
  if (std::exchange(has_leads_, false)) std::ranges::fill(state.units.has_lead, 0);
}

bool Context::comes_in_time(const std::string& path, int tick) {
  if (tick >= scenario.ticks) warn(fmt::format("{}.tick: the run is over by tick {}; raise ticks", path, tick));
  return tick < scenario.ticks;
}

void Context::warn(std::string warning) {
  if (std::ranges::find(state.warnings, warning) == state.warnings.end()) state.warnings.push_back(std::move(warning));
}

}  // namespace muster
