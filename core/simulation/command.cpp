#include "muster/simulation/command.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "muster/base/stopwatch.hpp"
#include "muster/formation/disc_set.hpp"
#include "muster/motion/motion.hpp"
#include "muster/motion/slot_swaps.hpp"

namespace muster {

Command::Command(Context& context, int order_index)
    : context_(&context),
      order_(order_index),
      group_(index_named(context.scenario.groups, order().group)),
      groups_(context.groups_under(group_)) {
  Vec2 from = context.centre_of_mass(context.units_under(group_));
  for (const Vec2 waypoint : order().waypoints) {
    stops_.push_back({waypoint, degrees_of(waypoint - from)});
    from = waypoint;
  }
  stops_.push_back({order().goal, order().facing.value_or(degrees_of(order().goal - from))});
}

int Command::roster_revision() const {
  int sum = 0;
  for (const int group : groups_) sum += context_->roster_revision[group];
  return sum;
}

bool Command::dealing() const {
  return std::ranges::any_of(roster_, [](const Squad& squad) { return squad.dealing.has_value(); });
}

bool Command::leg_done() const {
  const Units& units = context_->state.units;
  double spare = 0;
  const double allowed = std::max(order().waypoint_radius, context_->scenario.arrival_radius);
  for (const Squad& squad : roster_) {
    for (const int unit : squad.units) {
      if (!units.has_slot[unit] || context_->stranded[unit]) continue;
      spare += allowed - distance(units.position[unit], units.slot[unit]);
    }
  }
  return spare >= 0 && !dealing();
}

bool Command::needs_slots() {
  if (laid_out_for_ < 0) return true;
  if (leg_ + 1 < stops_.size() && leg_done()) {
    ++leg_;
    return true;
  }
  if (laid_out_for_ == roster_revision()) return false;
  if (dealing()) return true;

  const Units& units = context_->state.units;
  std::size_t survivors = 0;
  for (const Squad& squad : roster_) {
    const auto living = std::ranges::count_if(squad.units, [&](int unit) { return units.alive[unit] != 0; });
    if (living < std::ssize(squad.units) && squad.tactics->formation.on_loss == "close_ranks") return true;
    survivors += living;
  }
  laid_out_for_ = roster_revision();
  return survivors < context_->units_under(group_).size();
}

void Command::drop_assignments() {
  for (Squad& squad : roster_) {
    if (squad.dealing) count_work(context_->state.tally, squad.dealing->assigner);
    squad.dealing.reset();
  }
}

void Command::release() {
  drop_assignments();
  roster_.clear();
  context_->stand_down(context_->units_under(group_), order().tactics);
}

FittedSlots Command::fit(const Squad& squad, std::span<const Vec2> slots, Vec2 origin,
                         std::span<const Disc> taken) const {
  const auto view = context_->lasting_view(squad.berth);
  const ScopedTimer timer(context_->state.tally.formation_ms);
  // All squads are fitted to the ground of the order's goal, so that none is left beyond a wall.
  return fit_slots(*view, {slots, destination_.position, origin, squad.layout.spacing, taken,
                           needs_slots_on_nodes(order().tactics.movement)});
}

void Command::take_slots(std::vector<Disc>& taken) {
  Context& context = *context_;
  laid_out_for_ = roster_revision();
  destination_ = stops_[leg_];
  roster_ = draw_up(context, group_, order().tactics, destination_);
  deal_squads(context, roster_, destination_);

  const std::vector<Pose> anchors = anchors_at(roster_, destination_);
  for (std::size_t i = 0; i < roster_.size(); ++i) {
    Squad& squad = roster_[i];
    if (squad.units.empty()) continue;
    const std::vector<Vec2> wanted = positions_of(to_map(squad.layout.slots, anchors[i]));
    FittedSlots fitted = fit(squad, wanted, context.state.units.position[squad.units.front()], taken);
    if (context.lasting_view(squad.berth)->solid(cell_of(destination_.position)) && roster_.size() == 1) {
      context.warn(fmt::format("orders.{}: [{}, {}] is in a wall; the units go to the nearest free ground", order_,
                               destination_.position.x, destination_.position.y));
    }
    squad.destination = {squad.parent < 0 ? fitted.goal : anchors[i].position, anchors[i].facing};
    squad.moved_slots = fitted.moved;
    squad.fitted = std::move(fitted.slots);
    for (const std::optional<Vec2>& slot : squad.fitted) {
      if (slot) taken.push_back({*slot, squad.berth.radius});
    }
    start_dealing(squad, {});
  }
}

void Command::start_dealing(Squad& squad, std::span<const Vec2> offered_at) {
  Context& context = *context_;
  const Units& units = context.state.units;
  AssignmentRequest request;
  std::vector<int> kind_of_type(context.scenario.unit_types.size(), -1);
  for (const int unit : squad.units) {
    int& kind = kind_of_type[units.type[unit]];
    if (kind < 0) {
      kind = static_cast<int>(request.kinds.size());
      const UnitType& type = context.type_of(unit);
      request.kinds.push_back({offered_at.empty() ? context.view(type) : nullptr, type.roles});
    }
    request.positions.push_back(units.position[unit]);
    request.speeds.push_back(units.speed[unit]);
    request.kind_of.push_back(kind);
  }
  std::vector<int> offered;
  for (int slot = 0; slot < std::ssize(squad.fitted); ++slot) {
    const std::optional<Vec2>& fitted = squad.fitted[slot];
    if (!fitted) continue;
    offered.push_back(slot);
    request.slots.push_back(offered_at.empty() ? *fitted : offered_at[slot]);
    if (!squad.layout.roles.empty()) request.slot_roles.push_back(squad.layout.roles[slot]);
  }
  const ScopedTimer timer(context.state.tally.assignment_ms);
  const Execution execution = {context.executor.threads(), context.executor.simd()};
  squad.dealing = {Assigner(squad.tactics->assignment, execution, std::move(request)), std::move(offered),
                   context.state.tick};
}

std::vector<int> Command::reserve(std::vector<Disc>& taken) const {
  std::vector<int> waiting;
  for (const Squad& squad : roster_) {
    if (!squad.dealing) continue;
    waiting.insert(waiting.end(), squad.units.begin(), squad.units.end());
    for (const std::optional<Vec2>& slot : squad.fitted) {
      if (slot) taken.push_back({*slot, squad.berth.radius});
    }
  }
  return waiting;
}

double Command::deal() {
  State& state = context_->state;
  double untimed_ms = 0;
  for (Squad& squad : roster_) {
    if (!squad.dealing) continue;
    Assigner& assigner = squad.dealing->assigner;
    const Stopwatch solving;
    const bool ready = assigner.advance();
    state.tally.assignment_ms += solving.elapsed_ms();
    if (!ready) continue;

    count_work(state.tally, assigner);
    hand_out(squad);
    const ScopedTimer timer(untimed_ms);
    state.plans.back().optimum = assigner.optimum();
    squad.dealing.reset();
  }
  return untimed_ms;
}

void Command::hand_out(Squad& squad) {
  if (!squad.dealing) return;
  State& state = context_->state;
  const Squad::Dealing& dealing = *squad.dealing;
  const Assignment& result = dealing.assigner.result();
  Plan plan;
  plan.order = static_cast<int>(state.plans.size());
  plan.tick = state.tick;
  plan.scenario_order = order_;
  plan.group = squad.group;
  plan.cost = result.cost;
  plan.delay_ticks = state.tick - dealing.since_tick;
  plan.unplaced = result.unplaced;
  plan.moved_slots = squad.moved_slots;
  plan.role_mismatches = result.role_mismatches;
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    if (result.slot_of[member] == kUnassigned) continue;
    const int unit = squad.units[member];
    const int slot = squad.slot_of[member] = dealing.offered[result.slot_of[member]];
    state.units.has_slot[unit] = 1;
    state.units.slot[unit] = squad.fitted[slot].value_or(Vec2{});
    state.facing[unit] = wrap_degrees(squad.destination.facing + squad.layout.slots[slot].facing);
    plan.units.push_back(unit);
    plan.starts.push_back(dealing.assigner.request().positions[member]);
    plan.slots.push_back(state.units.slot[unit]);
  }
  if (plan.unplaced > 0) {
    context_->warn(fmt::format("orders.{}: {} of {} units get no slot and stay where they are; {}", order_,
                               plan.unplaced, squad.units.size(),
                               dealing.offered.size() < squad.units.size()
                                   ? "there are too few slots, or too little ground for them"
                                   : "the slots left are out of their reach, or of a role that they cannot fill"));
  }
  const bool again = std::ranges::any_of(
      state.plans, [&](const Plan& other) { return other.group == plan.group && other.tick < dealing.since_tick; });
  state.tally.reassignments += again ? 1 : 0;
  state.plans.push_back(std::move(plan));
  dispatch(squad);
}

void Command::dispatch(const Squad& squad) {
  const Units& units = context_->state.units;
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
  context_->give_missions(placed, mission);
}

void Command::refit(std::vector<Disc>& taken) {
  Context& context = *context_;
  Units& units = context.state.units;
  if (dealing()) {
    laid_out_for_ = -1;
    return;
  }
  for (Squad& squad : roster_) {
    if (squad.units.empty()) continue;
    std::vector<int> members;
    std::vector<Vec2> spoilt;
    for (int member = 0; member < std::ssize(squad.units); ++member) {
      const int unit = squad.units[member];
      if (!units.has_slot[unit]) continue;
      const auto own = context.lasting_view(context.type_of(unit));
      const std::optional<Cell> at = own->entry_node(units.position[unit]);
      const std::optional<Cell> to = own->entry_node(units.slot[unit]);
      const bool walled = own->wall_distance(units.slot[unit], own->radius()) < own->radius() - 1e-9;
      if (!walled && to && (!at || own->region(*at) == own->region(*to))) continue;
      members.push_back(member);
      spoilt.push_back(units.slot[unit]);
    }
    if (members.empty()) continue;

    DiscSet given_up(1);
    for (const Vec2 slot : spoilt) given_up.add(slot, 0);
    std::erase_if(taken, [&](const Disc& disc) { return !given_up.clear_of(disc.centre, 1e-9); });
    const FittedSlots fitted = fit(squad, spoilt, units.position[squad.units[members.front()]], taken);
    context.state.tally.refitted_slots += fitted.moved;
    for (std::size_t i = 0; i < members.size(); ++i) {
      const int unit = squad.units[members[i]];
      squad.fitted[squad.slot_of[members[i]]] = fitted.slots[i];
      units.has_slot[unit] = fitted.slots[i] ? 1 : 0;
      units.slot[unit] = fitted.slots[i].value_or(units.position[unit]);
      taken.push_back({units.slot[unit], units.radius[unit]});
    }
    if (fitted.moved > 0) dispatch(squad);
  }
}

void Command::swap_slots_in_the_way() {
  State& state = context_->state;
  for (Squad& squad : roster_) {
    if (squad.tactics->assignment.reassign != "swap") continue;
    const ScopedTimer timer(state.tally.movement_ms);
    std::vector<int> walking;
    for (const int unit : squad.units) {
      if (state.units.has_slot[unit] && !state.units.has_lead[unit]) walking.push_back(unit);
    }
    const auto member = [&](int unit) { return std::ranges::lower_bound(squad.units, unit) - squad.units.begin(); };
    for (const auto& [a, b] : swap_slots(state.units, state.missions, walking)) {
      std::swap(squad.slot_of[member(a)], squad.slot_of[member(b)]);
      std::swap(state.facing[a], state.facing[b]);
      std::swap(context_->stranded[a], context_->stranded[b]);
      ++state.tally.slot_swaps;
      ++state.revision;
    }
  }
}

bool Command::busy() const { return laid_out_for_ != roster_revision() || leg_ + 1 < stops_.size() || dealing(); }

bool Command::carried_out() const {
  const Units& units = context_->state.units;
  const auto there = [&](int unit) {
    return !units.has_slot[unit] || context_->stranded[unit] || units.arrived(unit, context_->scenario.arrival_radius);
  };
  return !busy() &&
         std::ranges::all_of(roster_, [&](const Squad& squad) { return std::ranges::all_of(squad.units, there); });
}

}  // namespace muster
