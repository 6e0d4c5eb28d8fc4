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

void widen(UnitType& berth, const UnitType& type) {
  if (type.mobility == "land") berth.mobility = type.mobility;
  berth.radius = std::max(berth.radius, type.radius);
}

void add_unit_squads(Context& context, Roster& roster, const Squad& pattern, std::optional<Pose> site) {
  for (const bool afloat : {false, true}) {
    Squad squad;
    for (const int unit : context.members[pattern.group]) {
      const UnitType& type = context.type_of(unit);
      if (type.afloat() != afloat) continue;
      if (squad.units.empty()) squad.berth = type;
      widen(squad.berth, type);
      squad.units.push_back(unit);
    }
    if (squad.units.empty()) continue;
    squad.group = pattern.group;
    squad.tactics = pattern.tactics;
    squad.parent = pattern.parent;
    squad.slot_of.assign(squad.units.size(), kUnassigned);
    const auto view = site ? context.view(squad.berth) : nullptr;
    const ScopedTimer timer(context.state.tally.formation_ms);
    squad.layout = lay_out(squad.tactics->formation, {static_cast<int>(squad.units.size()), squad.berth.radius,
                                                      view.get(), site.value_or(Pose{})});
    squad.extent = extent_of(squad.layout, squad.berth.radius);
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

void add_squads(Context& context, Roster& roster, int group, const Tactics& tactics, int parent,
                std::optional<Pose> site) {
  const Scenario& scenario = context.scenario;
  Squad squad;
  squad.group = group;
  squad.tactics = &tactics;
  squad.parent = parent;
  if (scenario.groups[group].members.empty()) return add_unit_squads(context, roster, squad, site);
  if (context.units_following(group).empty()) return;

  const int self = static_cast<int>(roster.size());
  roster.push_back(std::move(squad));
  for (const std::string& name : scenario.groups[group].members) {
    const int member = index_named(scenario.groups, name);
    if (!context.detached[member])
      add_squads(context, roster, member, scenario.groups[member].tactics, self, std::nullopt);
  }
  const std::vector<int> children = children_of(roster, self);
  double widest = 0;
  for (const int child : children) widest = std::max(widest, roster[child].extent);
  Layout layout = lay_out(tactics.formation, {static_cast<int>(children.size()), widest * kSquadPacking});
  if (layout.slots.size() < children.size()) {
    throw InputError(fmt::format("groups.{}.formation: {} slots for {} member groups; give each a slot",
                                 scenario.groups[group].name, layout.slots.size(), children.size()));
  }
  for (std::size_t i = 0; i < children.size(); ++i) roster[children[i]].place = layout.slots[i];
  roster[self].extent = extent_of(layout, widest);
  roster[self].layout = std::move(layout);
}

}  // namespace

Roster draw_up(Context& context, int group, const Tactics& tactics, std::optional<Pose> site) {
  Roster roster;
  add_squads(context, roster, group, tactics, -1, site);
  return roster;
}

UnitType marching_berth(const Roster& roster) {
  std::optional<UnitType> berth;
  for (const Squad& squad : roster) {
    if (squad.units.empty()) continue;
    if (!berth) berth = squad.berth;
    if (berth->afloat() == squad.berth.afloat()) widen(*berth, squad.berth);
  }
  return berth.value_or(UnitType{});
}

std::vector<Pose> anchors_at(const Roster& roster, Pose frame) {
  std::vector<Pose> anchors;
  anchors.reserve(roster.size());
  for (const Squad& squad : roster) {
    anchors.push_back(squad.parent < 0 ? frame : to_map({&squad.place, 1}, anchors[squad.parent]).front());
  }
  return anchors;
}

void deal_squads(Context& context, Roster& roster, Pose frame) {
  for (int parent = 0; parent < std::ssize(roster); ++parent) {
    if (!roster[parent].units.empty()) continue;
    const std::vector<int> children = children_of(roster, parent);
    const Layout& layout = roster[parent].layout;
    AssignmentRequest request;
    request.kinds.emplace_back();
    request.slots = positions_of(to_map(layout.slots, anchors_at(roster, frame)[parent]));
    for (const int child : children) {
      const std::vector<int> units = context.units_following(roster[child].group);
      request.positions.push_back(context.centre_of_mass(units));
      request.speeds.push_back(context.state.units.speed[units.front()]);
    }
    AssignmentConfig config = roster[parent].tactics->assignment;
    config.work_per_tick = 0;

    const ScopedTimer timer(context.state.tally.assignment_ms);
    Assigner assigner(config, context.execution(), std::move(request));
    assigner.advance();
    count_work(context.state.tally, assigner);
    // A squad cannot go without a slot, so an incomplete answer leaves them in the order listed.
    if (assigner.result().unplaced > 0) continue;
    for (std::size_t i = 0; i < children.size(); ++i) {
      roster[children[i]].place = layout.slots[assigner.result().slot_of[i]];
    }
  }
}

void count_work(Counters& tally, const Assigner& assigner) {
  const AssignmentWork work = assigner.work();
  tally.costs_evaluated += work.costs_evaluated;
  tally.bids += work.bids;
  tally.augmentations += work.augmentations;
}

}  // namespace muster
