#include "muster/squads/roster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "muster/base/stopwatch.hpp"
#include "muster/formation/sizing.hpp"

namespace muster {
namespace {

/// `lay_out` leaves elbow room round units; squads need less, being rounder in reckoning than in fact.
constexpr double kSquadPacking = 0.85;

double extent_of(const Layout& layout, double member_radius) {
  double farthest = 0;
  for (const Pose& slot : layout.slots) farthest = std::max(farthest, length(slot.position));
  return farthest + member_radius;
}

const Squad& first_with_units(const Roster& roster) {
  return *std::ranges::find_if(roster, [](const Squad& squad) { return !squad.units.empty(); });
}

bool marches_with(const Squad& squad, const Squad& first) {
  return squad.clearance.element() == first.clearance.element() && squad.short_goal == first.short_goal &&
         squad.recruited == first.recruited;
}

}  // namespace

Roster RosterBuilder::draw_up(const ParsedOrder& order, int group, std::optional<Pose> site,
                              const KeptLayout& kept) const {
  Roster roster;
  Placing placing = {site, {}, kept};
  if (order.unreachable == Unreachable::approach) placing.approached = site ? site->position : order.given.goal;
  add_squads(roster, group, order.tactics, -1, placing);
  return roster;
}

void RosterBuilder::add_squads(Roster& roster, int group, const ParsedTactics& tactics, int parent,
                               const Placing& placing) const {
  const auto enter = [&](Squad squad) -> Squad& {
    squad.group = group;
    squad.tactics = &tactics;
    squad.parent = parent;
    return roster.emplace_back(std::move(squad));
  };
  if (tactics.shape.keeps_layout) {
    for (Squad& squad : split(group, placing.approached)) keep_layout(enter(std::move(squad)), placing.kept);
    return;
  }
  if (groups_.member_groups(group).empty()) {
    for (Squad& squad : split(group, placing.approached)) lay_out_units(enter(std::move(squad)), placing.site);
    return;
  }
  if (movers_of(group, groups_, army_).empty()) return;

  const int self = static_cast<int>(roster.size());
  enter({});
  for (const int member : groups_.member_groups(group)) {
    if (!groups_.detached(member))
      add_squads(roster, member, groups_.tactics(member), self, {{}, placing.approached, placing.kept});
  }
  const std::vector<int> children = children_of(roster, self);
  double widest = 0;
  for (const int child : children) widest = std::max(widest, roster[child].extent);
  Layout layout =
      lay_out(tactics.shape, tactics.formation, {static_cast<int>(children.size()), widest * kSquadPacking});
  if (layout.slots.size() < children.size()) {
    throw InputError(fmt::format("groups.{}.formation: {} slots for {} member groups; give each a slot",
                                 groups_.name(group), layout.slots.size(), children.size()));
  }
  for (std::size_t i = 0; i < children.size(); ++i) roster[children[i]].place = layout.slots[i];
  roster[self].extent = extent_of(layout, widest);
  roster[self].layout = std::move(layout);
}

std::vector<Squad> RosterBuilder::split(int group, std::optional<Vec2> approached) const {
  const Units& units = army_.units();
  const std::vector<int> members = movers_of(group, groups_, army_);
  const auto region_of = [&](int unit, const TerrainView& view) {
    const std::optional<Cell> node = view.node_to_walk_from(units.position[unit]);
    return node ? view.region(*node) : 0;
  };
  double least_radius = kNoLimit;
  for (const int unit : members) least_radius = std::min(least_radius, units.radius[unit]);

  // Those who are cut off keep together if the smallest of them could walk from one to the other.
  using Enclosure = std::optional<std::pair<Locomotion, int>>;
  std::map<std::pair<Element, Enclosure>, Squad> parts;
  for (const int unit : members) {
    const Clearance& clearance = army_.clearance_of(unit);
    Enclosure enclosure;
    if (approached) {
      const auto view = terrain_.view(clearance);
      const auto goal = view->solid(cell_of(*approached)) ? std::nullopt : view->entry_node(*approached);
      if (!goal || view->region(*goal) != region_of(unit, *view))
        enclosure = {clearance.mobility, region_of(unit, *terrain_.view({clearance.mobility, least_radius}))};
    }
    Squad& squad = parts[{clearance.element(), enclosure}];
    squad.clearance = squad.units.empty() ? clearance : squad.clearance.shared_with(clearance);
    squad.units.push_back(unit);
  }
  std::vector<Squad> squads;
  for (auto& [part, squad] : parts) {
    if (approached && part.second) {
      const auto view = terrain_.view(squad.clearance);
      const int largest = std::ranges::max(squad.units, {}, [&](int unit) { return units.radius[unit]; });
      if (const auto node = view->nearest_open(*approached, region_of(largest, *view)))
        squad.short_goal = view->node_position(*node);
    }
    squads.push_back(std::move(squad));
  }
  return squads;
}

void RosterBuilder::lay_out_units(Squad& squad, std::optional<Pose> site) const {
  const ParsedTactics& tactics = *squad.tactics;
  if (site && squad.short_goal) site->position = *squad.short_goal;
  Clearance least = squad.clearance;
  if (tactics.sizing == Sizing::own) {
    std::vector<double> radii;
    for (const int unit : squad.units) radii.push_back(army_.units().radius[unit]);
    squad.unit_rooms = rooms_for(radii, tactics.formation.spacing);
    least.radius = std::ranges::min(squad.unit_rooms);
  }
  const auto view = site ? terrain_.view(least) : nullptr;
  const ScopedTimer timer(counters_.formation_ms);
  squad.layout = lay_out(tactics.shape, tactics.formation,
                         {static_cast<int>(squad.units.size()), least.radius, view.get(), site.value_or(Pose{})});
  if (least == squad.clearance) {
    squad.unit_rooms.clear();
  } else {
    make_room(squad, least.radius);
  }
  squad.slot_of.assign(squad.units.size(), kUnassigned);
  squad.extent = extent_of(squad.layout, squad.clearance.radius);
}

// Each slot has just its own unit's room, since units may stand closer together than any shape would put them.
void RosterBuilder::keep_layout(Squad& squad, const KeptLayout& kept) const {
  std::vector<Pose> known;
  for (const int unit : movers_of(squad.group, groups_, army_)) {
    if (kept.places.contains(unit)) known.push_back({kept.places.at(unit)});
  }
  const Pose frame = {mean_pose(known).position, kept.facing};
  // Recruits fall in behind, where they take nobody's place.
  Vec2 rear;
  for (const Pose& place : known) rear.x = std::min(rear.x, -distance(place.position, frame.position));
  rear.x -= least_spacing(squad.clearance.radius);
  for (const int unit : squad.units) {
    squad.slots_kept.push_back(static_cast<int>(squad.layout.slots.size()));
    squad.layout.slots.push_back({kept.places.contains(unit) ? frame.offset_of(kept.places.at(unit)) : rear});
    squad.unit_rooms.push_back(army_.units().radius[unit]);
  }
  squad.slot_rooms = squad.unit_rooms;
  squad.layout.spacing = least_spacing(std::ranges::min(squad.unit_rooms));
  squad.slot_of.assign(squad.units.size(), kUnassigned);
  squad.extent = extent_of(squad.layout, squad.clearance.radius);
}

void RosterBuilder::make_room(Squad& squad, double least_room) const {
  const ParsedTactics& tactics = *squad.tactics;
  Layout& layout = squad.layout;
  std::map<int, LargeMembers> by_type;
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    if (squad.unit_rooms[member] == least_room) continue;
    LargeMembers& members = by_type[army_.units().type[squad.units[member]]];
    members.room = squad.unit_rooms[member];
    ++members.count;
  }
  std::vector<LargeMembers> large;
  for (auto& [type, members] : by_type) {
    for (const std::string& role : layout.roles)
      members.role_costs.push_back(role_cost(army_.types()[type].roles, role, tactics.assignment));
    members.role_costs.resize(layout.slots.size());
    large.push_back(std::move(members));
  }
  // Where unit i takes slot i there is nothing to share out.
  squad.slot_rooms = tactics.algorithm.keeps_order
                         ? squad.unit_rooms
                         : share_out_slots(layout, tactics.shape, least_room, std::move(large));
  squad.slot_rooms.resize(layout.slots.size(), least_room);
  widen_for_rooms(layout, tactics.shape, squad.slot_rooms);
}

bool follow_swap(Squad& squad, int unit, int other) {
  if (!std::ranges::binary_search(squad.units, unit)) return false;
  const auto member = [&](int one) { return std::ranges::lower_bound(squad.units, one) - squad.units.begin(); };
  std::swap(squad.slot_of[member(unit)], squad.slot_of[member(other)]);
  return true;
}

void drop_members(Squad& squad, const std::function<bool(int unit)>& leaves) {
  std::size_t left = 0;
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    if (leaves(squad.units[member])) continue;
    if (!squad.unit_rooms.empty()) squad.unit_rooms[left] = squad.unit_rooms[member];
    squad.slot_of[left] = squad.slot_of[member];
    squad.units[left++] = squad.units[member];
  }
  squad.unit_rooms.resize(std::min(left, squad.unit_rooms.size()));
  squad.slot_of.resize(left);
  squad.units.resize(left);
}

std::vector<int> children_of(const Roster& roster, int parent) {
  std::vector<int> children;
  for (int squad = parent + 1; squad < std::ssize(roster); ++squad) {
    if (roster[squad].parent == parent) children.push_back(squad);
  }
  return children;
}

std::vector<Pose> anchors_at(const Roster& roster, Pose frame) {
  std::vector<Pose> anchors;
  anchors.reserve(roster.size());
  for (const Squad& squad : roster) {
    anchors.push_back(squad.parent < 0 ? frame : to_map({&squad.place, 1}, anchors[squad.parent]).front());
  }
  return anchors;
}

double tightest_spacing(const Roster& roster) {
  double spacing = roster.front().layout.spacing;
  for (const Squad& squad : roster) spacing = std::min(spacing, squad.layout.spacing);
  return spacing;
}

double formed_within(const Roster& roster, double arrival_radius) {
  return std::max(tightest_spacing(roster) / 2, arrival_radius);
}

Clearance marching_clearance(const Roster& roster) {
  const Squad& first = first_with_units(roster);
  Clearance clearance = first.clearance;
  for (const Squad& squad : roster) {
    if (!squad.units.empty() && marches_with(squad, first)) clearance = clearance.shared_with(squad.clearance);
  }
  return clearance;
}

std::vector<Marcher> marchers_of(const Roster& roster, const Play& play, const Missions& missions) {
  const std::vector<Pose> anchors = anchors_at(roster, {});
  std::vector<Marcher> marchers;
  for (int index = 0; index < std::ssize(roster); ++index) {
    const Squad& squad = roster[index];
    if (!marches_with(squad, first_with_units(roster))) continue;
    const std::vector<Pose> offsets = to_map(squad.layout.slots, anchors[index]);
    for (std::size_t member = 0; member < squad.units.size(); ++member) {
      const int slot = squad.slot_of[member];
      if (!missions.can_reach_slot(squad.units[member]) || std::ranges::count(play.slots, slot, &SlotScript::slot) > 0)
        continue;
      marchers.push_back({squad.units[member], index, offsets[slot]});
    }
  }
  return marchers;
}

std::size_t leader_among(std::span<const Marcher> marchers) {
  const auto rank = [](const Marcher& marcher) {
    return std::abs(marcher.offset.position.y) - marcher.offset.position.x;
  };
  return std::ranges::min_element(marchers, {}, rank) - marchers.begin();
}

}  // namespace muster
