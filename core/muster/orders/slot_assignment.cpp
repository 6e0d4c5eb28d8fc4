#include "muster/orders/slot_assignment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/stopwatch.hpp"
#include "muster/motion/motion.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {

FittedSlots SlotDealer::fit(const Squad& squad, const UnitType& berth, std::span<const Vec2> slots, Vec2 origin,
                            std::vector<Disc>& taken) const {
  const auto view = context_.view(berth);
  const ScopedTimer timer(context_.state.tally.formation_ms);
  FittedSlots fitted = fit_slots(
      *view, {slots, goal_, origin, squad.layout.spacing, taken, needs_slots_on_nodes(order().tactics.movement)});
  for (const std::optional<Vec2>& slot : fitted.slots) {
    if (slot) taken.push_back({*slot, berth.radius});
  }
  return fitted;
}

void SlotDealer::place(Squad& squad, Pose anchor, std::vector<Disc>& taken) const {
  std::vector<Vec2> wanted = positions_of(to_map(squad.layout.slots, anchor));
  snap_to_cover(order().play, wanted);
  FittedSlots fitted = fit(squad, squad.berth, wanted, context_.state.units.position[squad.units.front()], taken);
  if (context_.view(squad.berth)->solid(cell_of(goal_))) {
    context_.warn(fmt::format("orders.{}: [{}, {}] is in a wall for {} units; they go to the nearest free ground",
                              order_, goal_.x, goal_.y, squad.berth.mobility));
  }
  squad.destination = {squad.parent < 0 ? fitted.goal : anchor.position, anchor.facing};
  squad.moved_slots = fitted.moved;
  squad.fitted = std::move(fitted.slots);
}

void SlotDealer::start(Squad& squad, std::optional<Pose> muster) const {
  const Units& units = context_.state.units;
  AssignmentRequest request;
  std::vector<int> kinds(2 * context_.scenario.unit_types.size(), -1);
  for (const int unit : squad.units) {
    // The terrain has no say for a unit that marches, or is on its way out of cells that are closing.
    const bool unbound =
        muster || context_.state.missions[units.mission[unit]].view->solid(cell_of(units.position[unit]));
    int& kind = kinds[2 * units.type[unit] + (unbound ? 1 : 0)];
    if (kind < 0) {
      kind = static_cast<int>(request.kinds.size());
      const UnitType& type = context_.type_of(unit);
      request.kinds.push_back({unbound ? nullptr : context_.view(type), type.roles});
    }
    request.positions.push_back(units.position[unit]);
    request.speeds.push_back(units.speed[unit]);
    request.kind_of.push_back(kind);
  }
  const std::vector<Pose> mustered = muster ? to_map(squad.layout.slots, *muster) : std::vector<Pose>{};
  std::vector<int> offered;
  for (int slot = 0; slot < std::ssize(squad.fitted); ++slot) {
    const std::optional<Vec2>& fitted = squad.fitted[slot];
    if (!fitted) continue;
    offered.push_back(slot);
    request.slots.push_back(muster ? mustered[slot].position : *fitted);
    if (!squad.layout.roles.empty()) request.slot_roles.push_back(squad.layout.roles[slot]);
  }
  const ScopedTimer timer(context_.state.tally.assignment_ms);
  squad.dealing = {Assigner(squad.tactics->assignment, context_.execution(), std::move(request)), std::move(offered),
                   context_.state.tick};
}

double SlotDealer::advance(Squad& squad) const {
  if (!squad.dealing) return 0;
  State& state = context_.state;
  Assigner& assigner = squad.dealing->assigner;
  const Stopwatch solving;
  const bool ready = assigner.advance();
  state.tally.assignment_ms += solving.elapsed_ms();
  if (!ready) return 0;

  count_work(state.tally, assigner);
  hand_out(squad, *squad.dealing);
  const Stopwatch comparing;
  state.plans.back().optimum = assigner.optimum();
  squad.dealing.reset();
  return comparing.elapsed_ms();
}

Plan& SlotDealer::open_plan(const Squad& squad) const {
  State& state = context_.state;
  Plan& plan = state.plans.emplace_back();
  plan.order = static_cast<int>(state.plans.size()) - 1;
  plan.tick = state.tick;
  plan.scenario_order = order_;
  plan.group = squad.group;
  return plan;
}

void SlotDealer::hand_out(Squad& squad, const Squad::Dealing& dealing) const {
  State& state = context_.state;
  const auto earlier = [&](const Plan& plan) { return plan.group == squad.group && plan.tick < dealing.since_tick; };
  state.tally.reassignments += std::ranges::any_of(state.plans, earlier) ? 1 : 0;

  const Assignment& result = dealing.assigner.result();
  Plan& plan = open_plan(squad);
  plan.cost = result.cost;
  plan.delay_ticks = state.tick - dealing.since_tick;
  plan.unplaced = result.unplaced;
  plan.moved_slots = squad.moved_slots;
  plan.role_mismatches = result.role_mismatches;
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    const int unit = squad.units[member];
    if (result.slot_of[member] == kUnassigned || !state.units.alive[unit]) continue;
    const int slot = squad.slot_of[member] = dealing.offered[result.slot_of[member]];
    state.units.has_slot[unit] = 1;
    state.units.slot[unit] = squad.fitted[slot].value_or(Vec2{});
    state.facing[unit] = wrap_degrees(squad.destination.facing + squad.layout.slots[slot].facing);
  }
  if (needs_slots_on_nodes(order().tactics.movement)) shift_to_own_nodes(squad);
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    const int unit = squad.units[member];
    if (!state.units.has_slot[unit]) continue;
    plan.units.push_back(unit);
    plan.starts.push_back(dealing.assigner.request().positions[member]);
    plan.slots.push_back(state.units.slot[unit]);
  }
  if (plan.unplaced > 0) {
    context_.warn(fmt::format("orders.{}: {} of {} units get no slot and stay where they are; {}", order_,
                              plan.unplaced, squad.units.size(),
                              dealing.offered.size() < squad.units.size()
                                  ? "there are too few slots, or too little ground for them"
                                  : "the slots left are out of their reach, or of a role that they cannot fill"));
  }
  dispatch(squad);
}

void SlotDealer::dispatch(const Squad& squad) const {
  const Units& units = context_.state.units;
  Mission mission;
  mission.navigation = order().tactics.navigation;
  mission.movement = order().tactics.movement;
  mission.goal = squad.destination.position;
  mission.order = order_;
  std::vector<int> placed;
  for (const int unit : squad.units) {
    if (!units.has_slot[unit]) continue;
    placed.push_back(unit);
    mission.formation_radius = std::max(mission.formation_radius, distance(units.slot[unit], mission.goal));
  }
  context_.give_missions(placed, mission);
}

int SlotDealer::move_slots(Squad& squad, std::span<const int> members, std::span<const Vec2> places,
                           std::vector<Disc>& taken) const {
  constexpr double kSamePoint = 1e-9;
  Units& units = context_.state.units;
  DiscSet given_up(1);
  for (const int member : members) given_up.add(units.slot[squad.units[member]], 0);
  std::erase_if(taken, [&](const Disc& disc) { return !given_up.clear_of(disc.centre, kSamePoint); });

  int moved = 0;
  for (int type = 0; type < std::ssize(context_.scenario.unit_types); ++type) {
    std::vector<int> movers;
    std::vector<Vec2> wanted;
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (units.type[squad.units[members[i]]] != type) continue;
      movers.push_back(squad.units[members[i]]);
      wanted.push_back(places[i]);
    }
    if (movers.empty()) continue;
    const FittedSlots fitted =
        fit(squad, context_.scenario.unit_types[type], wanted, units.position[movers.front()], taken);
    moved += fitted.moved;
    for (std::size_t i = 0; i < movers.size(); ++i) {
      units.has_slot[movers[i]] = fitted.slots[i] ? 1 : 0;
      units.slot[movers[i]] = fitted.slots[i].value_or(units.position[movers[i]]);
    }
  }
  return moved;
}

// Slots were fitted to the nodes of the largest unit. Those of a unit of another width lie half a cell off.
void SlotDealer::shift_to_own_nodes(Squad& squad) const {
  const Units& units = context_.state.units;
  std::vector<int> members;
  std::vector<Vec2> places;
  for (int member = 0; member < std::ssize(squad.units); ++member) {
    const int unit = squad.units[member];
    const TerrainView& view = *context_.state.missions[units.mission[unit]].view;
    if (!units.has_slot[unit] || view.node_position(view.node_of(units.slot[unit])) == units.slot[unit]) continue;
    members.push_back(member);
    places.push_back(units.slot[unit]);
  }
  if (members.empty()) return;
  std::vector<Disc> taken;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (units.has_slot[unit]) taken.push_back({units.slot[unit], units.radius[unit]});
  }
  move_slots(squad, members, places, taken);
}

void SlotDealer::refit(Squad& squad, std::vector<Disc>& taken) const {
  const Units& units = context_.state.units;
  std::vector<int> members;
  std::vector<Vec2> spoilt;
  for (int member = 0; member < std::ssize(squad.units); ++member) {
    const int unit = squad.units[member];
    if (!units.has_slot[unit]) continue;
    const auto view = context_.view(context_.type_of(unit));
    const Vec2 slot = units.slot[unit];
    const std::optional<Cell> at = view->entry_node(units.position[unit]);
    const std::optional<Cell> to = view->entry_node(slot);
    if (view->in_sight(slot, slot, view->radius()) && to && (!at || view->region(*at) == view->region(*to))) continue;
    members.push_back(member);
    spoilt.push_back(slot);
  }
  if (members.empty()) return;
  context_.state.tally.refitted_slots += move_slots(squad, members, spoilt, taken);
  dispatch(squad);
}

void SlotDealer::relocate(Squad& squad, std::span<const int> members, std::span<const Vec2> places,
                          std::vector<Disc>& taken) const {
  if (members.empty()) return;
  const Units& units = context_.state.units;
  const int moved = move_slots(squad, members, places, taken);
  dispatch(squad);
  Plan& plan = open_plan(squad);
  plan.moved_slots = moved;
  plan.optimum = 0;
  for (const int member : members) {
    const int unit = squad.units[member];
    if (!units.has_slot[unit]) continue;
    plan.units.push_back(unit);
    plan.starts.push_back(units.position[unit]);
    plan.slots.push_back(units.slot[unit]);
  }
}

}  // namespace muster
