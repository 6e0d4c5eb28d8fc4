#include "muster/orders/roster.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/stopwatch.hpp"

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

}  // namespace

Roster RosterBuilder::draw_up(const ParsedOrder& order, std::optional<Pose> site) const {
  Roster roster;
  add_squads(roster, order.group, order.tactics, -1, site);
  return roster;
}

void RosterBuilder::add_squads(Roster& roster, int group, const ParsedTactics& tactics, int parent,
                               std::optional<Pose> site) const {
  Squad squad;
  squad.group = group;
  squad.tactics = &tactics;
  squad.parent = parent;
  if (groups_.member_groups(group).empty()) return add_unit_squads(roster, squad, site);
  if (groups_.units_following(group).empty()) return;

  const int self = static_cast<int>(roster.size());
  roster.push_back(std::move(squad));
  for (const int member : groups_.member_groups(group)) {
    if (!groups_.detached(member)) add_squads(roster, member, groups_.tactics(member), self, std::nullopt);
  }
  const std::vector<int> children = children_of(roster, self);
  double widest = 0;
  for (const int child : children) widest = std::max(widest, roster[child].extent);
  Layout layout =
      lay_out(tactics.shape, tactics.formation, {static_cast<int>(children.size()), widest * kSquadPacking});
  if (layout.slots.size() < children.size()) {
    throw InputError(fmt::format("groups.{}.formation: {} slots for {} member groups; give each a slot",
                                 groups_.listed(group).name, layout.slots.size(), children.size()));
  }
  for (std::size_t i = 0; i < children.size(); ++i) roster[children[i]].place = layout.slots[i];
  roster[self].extent = extent_of(layout, widest);
  roster[self].layout = std::move(layout);
}

void RosterBuilder::add_unit_squads(Roster& roster, const Squad& pattern, std::optional<Pose> site) const {
  for (const bool afloat : {false, true}) {
    Squad squad;
    for (const int unit : groups_.units(pattern.group)) {
      const Clearance& clearance = army_.clearance_of(unit);
      if (clearance.afloat() != afloat) continue;
      squad.clearance = squad.units.empty() ? clearance : squad.clearance.shared_with(clearance);
      squad.units.push_back(unit);
    }
    if (squad.units.empty()) continue;
    squad.group = pattern.group;
    squad.tactics = pattern.tactics;
    squad.parent = pattern.parent;
    squad.slot_of.assign(squad.units.size(), kUnassigned);
    const auto view = site ? terrain_.view(squad.clearance) : nullptr;
    const ScopedTimer timer(counters_.formation_ms);
    squad.layout =
        lay_out(squad.tactics->shape, squad.tactics->formation,
                {static_cast<int>(squad.units.size()), squad.clearance.radius, view.get(), site.value_or(Pose{})});
    squad.extent = extent_of(squad.layout, squad.clearance.radius);
    roster.push_back(std::move(squad));
  }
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
  Clearance clearance = first_with_units(roster).clearance;
  for (const Squad& squad : roster) {
    if (!squad.units.empty() && squad.clearance.afloat() == clearance.afloat())
      clearance = clearance.shared_with(squad.clearance);
  }
  return clearance;
}

std::vector<Marcher> marchers_of(const Roster& roster, const Play& play, const Missions& missions) {
  const std::vector<Pose> anchors = anchors_at(roster, {});
  std::vector<Marcher> marchers;
  for (int index = 0; index < std::ssize(roster); ++index) {
    const Squad& squad = roster[index];
    if (squad.clearance.afloat() != first_with_units(roster).clearance.afloat()) continue;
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
