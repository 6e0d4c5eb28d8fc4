#include "muster/motion/missions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "muster/base/assert.hpp"

namespace muster {
namespace {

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

int Missions::open(Mission mission, Entry entry) {
  if (closed_.empty()) {
    closed_.push_back(static_cast<int>(missions_.size()));
    missions_.emplace_back();
    entries_.emplace_back();
  }
  const int index = closed_.back();
  closed_.pop_back();
  mission.serial = opened_++;
  missions_[index] = std::move(mission);
  entries_[index] = entry;
  return index;
}

// It keeps a view, because observers may look one up for a unit that has been removed.
void Missions::close(int mission) {
  if (entries_[mission].stand_in != kNone) close(entries_[mission].stand_in);
  missions_[mission].field.reset();
  closed_.push_back(mission);
}

int Missions::own_mission(int unit) const {
  const int mission = army_.units().mission[unit];
  return mission == kNone || entries_[mission].original == kNone ? mission : entries_[mission].original;
}

void Missions::discharge(int unit) {
  const int mission = own_mission(unit);
  if (mission == kNone) return;
  MUSTER_ASSERT(entries_[mission].units > 0);
  if (--entries_[mission].units == 0) close(mission);
}

void Missions::equip(int index, std::span<const int> units) {
  const Units& all = army_.units();
  Mission& mission = missions_[index];
  const Clearance& clearance = army_.clearance_of_type(entries_[index].type);
  if (mission.order < 0 || units.empty()) {
    mission.view = terrain_.view(clearance);
    return;
  }
  mission.view = terrain_.view_for(mission.order, clearance);
  const TerrainView& view = *mission.view;
  std::vector<Cell> goals;
  int cut_off = 0;
  for (const int unit : units) {
    stranded_[unit] = 0;
    if (!all.has_slot[unit]) continue;
    const std::optional<Cell> node = view.entry_node(all.slot[unit]);
    if (node) goals.push_back(*node);
    if ((node && view.region(*node) == region_at(view, all.position[unit])) ||
        view.in_sight(all.position[unit], all.slot[unit], view.radius())) {
      continue;
    }
    strand(unit);
    ++cut_off;
  }
  if (cut_off > 0) {
    warn(warnings_,
         fmt::format("orders.{}: {} of {} units have no way to their slots; move the goal or open a gap that they fit",
                     mission.order, cut_off, units.size()));
  }
  const NavigationMethod& navigator = *entries_[index].navigator;
  if (navigator.make_field) mission.field = terrain_.field(mission.view, navigator, in_sight_of_goal(mission, goals));
}

void Missions::give(std::span<const int> units, const Brief& brief) {
  stranded_.resize(army_.size());
  std::vector<std::vector<int>> by_view;
  for (const int unit : units) {
    MUSTER_ASSERT(army_.units().alive[unit]);
    const Clearance& clearance = army_.clearance_of(unit);
    auto alike = std::ranges::find_if(
        by_view, [&](const std::vector<int>& others) { return army_.clearance_of(others.front()) == clearance; });
    (alike == by_view.end() ? by_view.emplace_back() : *alike).push_back(unit);
  }
  for (const std::vector<int>& sharing : by_view) {
    const int mission = open(brief.pattern, {brief.navigator, brief.on_nodes, army_.units().type[sharing.front()],
                                             static_cast<int>(sharing.size())});
    equip(mission, sharing);
    for (const int unit : sharing) {
      discharge(unit);
      army_.set_mission(unit, mission);
    }
  }
  army_.revise();
}

void Missions::stand_down(std::span<const int> units, const Brief& idle) {
  give(units, idle);
  for (const int unit : units) {
    army_.post(unit, army_.units().position[unit]);
    stranded_[unit] = 0;
  }
}

std::vector<std::vector<int>> Missions::units_by_mission() const {
  std::vector<std::vector<int>> units_of(missions_.size());
  for (int unit = 0; unit < army_.size(); ++unit) {
    if (army_.units().alive[unit]) units_of[army_.units().mission[unit]].push_back(unit);
  }
  return units_of;
}

void Missions::refresh() {
  const std::vector<std::vector<int>> units_of = units_by_mission();
  for (int mission = 0; mission < std::ssize(units_of); ++mission) equip(mission, units_of[mission]);
  army_.revise();
}

void Missions::refresh_strangers(std::span<const int> orders) {
  const std::vector<std::vector<int>> units_of = units_by_mission();
  for (int mission = 0; mission < std::ssize(units_of); ++mission) {
    const int own = missions_[mission].order;
    if (own < 0 || units_of[mission].empty() || std::ranges::count(orders, own) == std::ssize(orders)) continue;
    equip(mission, units_of[mission]);
    army_.revise();
  }
}

void Missions::lend_view(int unit, const std::shared_ptr<const TerrainView>& view) {
  const int own = own_mission(unit);
  if (entries_[own].stand_in == kNone) {
    const int copy =
        open(missions_[own], {.on_nodes = entries_[own].on_nodes, .type = entries_[own].type, .original = own});
    missions_[copy].field.reset();
    entries_[own].stand_in = copy;
  }
  army_.set_mission(unit, entries_[own].stand_in);
  borrowers_.push_back(unit);
  if (std::exchange(missions_[entries_[own].stand_in].view, view) != view) army_.revise();
}

void Missions::take_back_views() {
  for (const int unit : std::exchange(borrowers_, {})) army_.set_mission(unit, own_mission(unit));
}

}  // namespace muster
