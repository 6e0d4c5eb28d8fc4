#include "muster/orders/deployment.hpp"

#include <fmt/format.h>
#include <numeric>

#include "muster/orders/ranks.hpp"
#include "muster/orders/unyielding.hpp"

namespace muster {

namespace {

SlotPlanner::Site site_of(const Command& command, std::vector<Disc>& taken) {
  return {*command.order, command.destination().position, taken};
}

void add_slots(const Squad& squad, std::span<const std::optional<Vec2>> fitted, std::vector<Disc>& taken) {
  for (std::size_t slot = 0; slot < fitted.size(); ++slot) {
    const double room = squad.slot_rooms.empty() ? squad.clearance.radius : squad.slot_rooms[slot];
    if (const std::optional<Vec2>& place = fitted[slot]) taken.push_back({*place, room, squad.clearance.aloft()});
  }
}

}  // namespace

void Deployment::check(const ParsedOrder& order) const {
  const ParsedTactics& tactics = order.tactics;
  if (order.group < 0) {
    const auto count = std::ssize(order.given.units);
    if (tactics.costs_follow_routes(tactics))
      check_matrix_size(count, tactics.formation.slot_count.value_or(count), tactics.assignment);
    return;
  }
  if (groups_.member_groups(order.group).empty() && !tactics.costs_follow_routes(tactics)) return;
  for (const Squad& squad : rosters_.draw_up(order, order.group, std::nullopt)) {
    if (!tactics.costs_follow_routes(*squad.tactics)) continue;
    check_matrix_size(std::ssize(squad.units), std::ssize(squad.layout.slots), squad.tactics->assignment);
  }
}

void Deployment::serve(std::span<const std::uint8_t> fighting) {
  std::vector<Command*> leaving;
  for (Command& command : commands_) {
    const Need need = need_of(command, fighting);
    if (need == Need::slots_for_all) release(command);
    if (need != Need::nothing) leaving.push_back(&command);
  }
  if (!leaving.empty()) {
    std::vector<Disc> taken = taken_ground(leaving);
    const Unyielding unyielding(now_.army, on_the_move(leaving));
    for (Command* command : leaving) {
      unyielding.bar(*command, groups_, now_.terrain);
      if (command->roster.empty()) {
        take_slots(*command, taken);
      } else {
        take_slots_for_recruits(*command, taken);
      }
    }
  }
  for (Command& command : commands_) {
    for (Squad& squad : command.roster) slots_.advance(*command.order, command.destination().position, squad);
  }
}

/// Slots are needed at the start, at a waypoint, or because members joined or left.
Deployment::Need Deployment::need_of(Command& command, std::span<const std::uint8_t> fighting) const {
  if (command.laid_out_for < 0) return Need::slots_for_all;
  const ParsedOrder& order = *command.order;
  const bool presses_on = order.stance == Stance::move && (command.under_way() || !command.last_leg());
  const bool in_fight = std::ranges::any_of(command.groups, [&](int group) { return fighting[group]; });
  const bool fought = std::exchange(command.fighting, in_fight && !presses_on);
  if (command.fighting) return Need::nothing;
  if (fought) {
    command.disordered_since = now_.clock.tick;
    if (command.march) command.march->regroup();
  }
  if (command.march && command.march->take_call_for_slots()) {
    command.walks_the_rest = !command.under_way();
    return Need::slots_for_all;
  }
  if (!command.last_leg() && !command.assigning()) {
    const std::vector<double> left = command.gaps(missions_);
    const double allowed = std::max(order.given.waypoint_radius, now_.army.arrival_radius());
    if (std::accumulate(left.begin(), left.end(), 0.0) <= allowed * static_cast<double>(left.size())) {
      command.before = command.bearing_for(order.tactics, missions_);
      ++command.leg;
      return Need::slots_for_all;
    }
  }
  const int revision = command.roster_revision(groups_);
  if (std::exchange(command.laid_out_for, revision) == revision || !members_changed(command)) return Need::nothing;
  if (!command.disordered_since) command.disordered_since = now_.clock.tick;
  return has_few_recruits(command, movers(command).size(), now_.army) ? Need::slots_for_recruits : Need::slots_for_all;
}

/// In a way that calls for new slots.
bool Deployment::members_changed(const Command& command) const {
  std::size_t survivors = 0;
  for (const Squad& squad : command.roster) {
    const auto living = std::ranges::count_if(squad.units, [&](int unit) { return now_.army.units().alive[unit]; });
    if (living < std::ssize(squad.units) && squad.tactics->on_loss == OnLoss::close_ranks) return true;
    survivors += living;
  }
  return command.assigning() || survivors < movers(command).size();
}

void Deployment::drop_assignments(Command& command) {
  for (Squad& squad : command.roster) slots_.abandon(squad);
}

void Deployment::release(Command& command) {
  drop_assignments(command);
  command.roster.clear();
  missions_.stand_down(groups_.units_following(command.group), command.order->tactics.idle_mission());
}

Roster Deployment::draw_up(const Command& command) const {
  return rosters_.draw_up(*command.order, command.group,
                          command.marches() ? std::nullopt : std::optional(command.destination()), command.kept);
}

/// Lays out and fits the slots, clear of `taken`, adds them to it and starts the assignment.
void Deployment::take_slots(Command& command, std::vector<Disc>& taken) {
  const ParsedOrder& order = *command.order;
  command.laid_out_for = command.roster_revision(groups_);
  command.playing = !order.given.play.slots.empty();
  const std::vector<int> members = groups_.units_following(command.group);
  for (const int unit : members) now_.army.set_stance(unit, order.stance);
  if (const std::size_t fixed = members.size() - movers(command).size(); fixed > 0) {
    warn(warnings_, fmt::format("orders.{}: {} of {} units have a speed of 0, and stay where they are", order.number,
                                fixed, members.size()));
  }
  command.kept.facing = command.destination().facing;
  Roster& roster = command.roster = draw_up(command);
  if (command.marches() && !std::exchange(command.walks_the_rest, false)) start_march(command, false);
  if (!keep_ranks(command)) slots_.assign_squads(roster, command.pose());
  command.before.reset();

  const std::vector<Pose> anchors = anchors_at(roster, command.destination());
  const std::vector<Pose> rallies = anchors_at(roster, command.pose());
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (roster[i].units.empty()) continue;
    slots_.place(site_of(command, taken), roster[i], anchors[i]);
    // Where the ground bends the shape, the old places say little about the new.
    if (roster[i].moved_slots > 0 && !roster[i].tactics->shape.keeps_layout) roster[i].slots_kept.clear();
    for (std::size_t stop = 0; command.repeats() && stop < command.leg; ++stop) {
      const Pose frame = {command.stops[stop].position, command.destination().facing};
      slots_.place_on_round({order, frame.position, taken}, roster[i], anchors_at(roster, frame)[i]);
    }
    slots_.start(order, roster[i], command.under_way() ? std::optional(rallies[i]) : std::nullopt, command.slots_left);
  }
  command.slots_left.clear();
}

void Deployment::take_slots_for_recruits(Command& command, std::vector<Disc>& taken) {
  Roster recruits = recruits_of(draw_up(command), command, now_.army, taken);
  std::erase_if(command.roster, [&](const Squad& squad) {
    return std::ranges::none_of(squad.units, [&](int unit) { return now_.army.units().alive[unit]; });
  });
  for (Squad& squad : recruits) {
    for (const int unit : squad.units) now_.army.set_stance(unit, command.order->stance);
    slots_.place(site_of(command, taken), squad, command.destination());
    slots_.start(*command.order, squad, std::nullopt, {});
    command.roster.front().extent = std::max(command.roster.front().extent, squad.extent);
    command.roster.push_back(std::move(squad));
  }
}

void Deployment::start_march(Command& command, bool keeps_slots) {
  const std::optional<Marching> last = std::exchange(command.march, std::nullopt);
  const std::vector<int> marchers = movers(command);
  if (command.roster.empty() || marchers.empty()) return;
  if (last) command.leg += last->waypoints_passed();
  std::optional<Pose> from;
  if (command.before && command.before->in_shape) from = command.before->pose;
  if (last && (keeps_slots ? last->moving() : last->in_shape())) from = last->frame();
  const std::span<const Pose> stops = std::span(command.stops).subspan(command.leg);
  command.march.emplace(now_, MarchRequest{command.order, command.roster, marchers, stops, from, keeps_slots},
                        counters_);
}

std::vector<bool> Deployment::on_the_move(std::span<Command* const> leaving) const {
  std::vector<bool> flags(now_.army.size());
  for (const Command* command : leaving) {
    for (const int unit : movers(*command)) flags[unit] = !now_.army.units().has_slot[unit];
  }
  for (const Command& command : commands_) {
    for (const Squad& squad : command.roster) {
      if (!squad.assigning) continue;
      for (const int unit : squad.units) flags[unit] = true;
    }
  }
  return flags;
}

std::vector<Disc> Deployment::taken_ground(std::span<Command* const> leaving) const {
  std::vector<Disc> taken;
  for (const Command& command : commands_) {
    for (const Squad& squad : command.roster) {
      if (squad.assigning || command.repeats()) add_slots(squad, squad.fitted, taken);
      for (const auto& fitted : squad.fitted_on_round) add_slots(squad, fitted, taken);
    }
  }
  const Units& units = now_.army.units();
  const std::vector<bool> leaves = on_the_move(leaving);
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit] || leaves[unit] || (units.ghost[unit] && !units.has_slot[unit])) continue;
    taken.push_back(
        {units.has_slot[unit] ? units.slot[unit] : units.position[unit], units.radius[unit], units.aloft[unit] != 0});
  }
  return taken;
}

void Deployment::refit(const std::map<int, std::optional<Vec2>>& refuges) {
  const auto approach = [](const Squad& squad) { return std::pair(squad.short_goal, squad.units.size()); };
  std::vector<Disc> taken = taken_ground({});
  for (Command& command : commands_) {
    if (command.assigning() || command.repeats() ||
        (command.order->unreachable == Unreachable::approach &&
         !std::ranges::equal(command.roster, draw_up(command), {}, approach, approach))) {
      command.laid_out_for = -1;
    } else {
      for (Squad& squad : command.roster)
        slots_.refit({*command.order, command.destination().position, taken, &refuges}, squad);
    }
    if (command.under_way()) start_march(command, true);
  }
}

void Deployment::route_round_others() {
  const std::vector<int> redrawn =
      now_.terrain.set_footprints(footprints_of(commands_, now_.army.units(), now_.terrain.map()));
  const Unyielding unyielding(now_.army, on_the_move({}));
  std::vector<int> affected;
  for (Command& command : commands_) {
    const int own = command.order->number;
    const auto travels = [&] { return !command.fighting && !command.carried_out(groups_, missions_); };
    const bool barred_anew = (unyielding.none() || travels()) && unyielding.bar(command, groups_, now_.terrain);
    if (!barred_anew && std::ranges::count(redrawn, own) == std::ssize(redrawn)) continue;
    affected.push_back(own);
    if (command.under_way()) start_march(command, true);
  }
  if (!affected.empty()) missions_.refresh(affected);
}

void Deployment::end_play(Command& command) {
  std::vector<Disc> taken = taken_ground({});
  command.playing = false;
  Squad& squad = command.roster.front();
  const PlayPositions last =
      command.play.positions(now_.army.units(), groups_, now_.clock, squad, command.pose(), command.pose());
  slots_.relocate(site_of(command, taken), squad, last.members, last.places);
}

}  // namespace muster
