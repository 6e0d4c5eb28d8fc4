#include "muster/orders/orders.hpp"

#include <fmt/format.h>

#include "muster/base/stopwatch.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {

namespace {

constexpr double kStanceSeconds = 0.25;
constexpr double kSwapSeconds = 0.25;
constexpr double kRedrawSeconds = 1;

}  // namespace

void OrderBook::schedule(ParsedOrder order) {
  const auto place =
      std::ranges::upper_bound(coming, order.given.tick, {}, [](const auto& other) { return other->given.tick; });
  coming.insert(place, std::make_shared<const ParsedOrder>(std::move(order)));
}

const Command* OrderBook::command_of(int group) const {
  const auto found = std::ranges::find_if(commands, [&](const Command& command) { return command.includes(group); });
  return found == commands.end() ? nullptr : &*found;
}

bool OrderBook::busy(const Groups& groups) const {
  return !coming.empty() || std::ranges::any_of(commands, [&](const Command& command) { return command.busy(groups); });
}

void Orders::serve(std::span<const std::uint8_t> fighting) {
  give_due_orders();
  deployment_.serve(fighting);
  if (!now_.clock.every(kStanceSeconds)) return;
  for (const Command& command : book_.commands) update_stances(command);
}

void Orders::give_due_orders() {
  auto& coming = book_.coming;
  std::vector<std::shared_ptr<const ParsedOrder>> waiting;
  for (; !coming.empty() && coming.front()->given.tick <= now_.clock.tick; coming.pop_front()) {
    std::shared_ptr<const ParsedOrder>& order = coming.front();
    const auto in_the_way = [&](const Command& old) {
      return overlap(old.order->group, order->group) && !old.carried_out(groups_, now_.missions);
    };
    if (order->given.queued && std::ranges::any_of(book_.commands, in_the_way)) {
      waiting.push_back(std::move(order));
      continue;
    }
    // Orders still queued behind the one replaced go with it.
    std::erase_if(waiting, [&](const auto& queued) {
      const bool dropped = !order->given.queued && overlap(queued->group, order->group);
      if (dropped) book_.retired.push_back(queued->number);
      return dropped;
    });
    give(order);
  }
  coming.insert(coming.begin(), std::make_move_iterator(waiting.begin()), std::make_move_iterator(waiting.end()));
}

bool Orders::repeats(const ParsedOrder& order) const {
  // A round of waypoints, or a play, that is queued behind itself is wanted twice.
  if (order.given.queued && !(order.given.waypoints.empty() && order.given.play.slots.empty())) return false;
  const Command* in_force = book_.command_of(order.group);
  return in_force != nullptr && in_force->order->says_the_same_as(order.given) &&
         groups_.following(order.group).size() == groups_.under(order.group).size();
}

void Orders::give(std::shared_ptr<const ParsedOrder> order) {
  if (repeats(*order)) return book_.retired.push_back(order->number);
  const Command* in_force = book_.command_of(order->group);
  const std::optional<Bearing> before =
      in_force == nullptr ? std::nullopt : in_force->bearing_of(order->group, now_.missions);
  groups_.detach(order->group);
  const auto replaced = [&](const Command& old) { return groups_.contains(order->group, old.order->group); };
  for (Command& old : book_.commands) {
    if (replaced(old)) {
      deployment_.drop_assignments(old);
      now_.terrain.bar(old.order->number, {});
      book_.retired.push_back(old.order->number);
    } else if (old.includes(order->group)) {  // It goes on without that member group.
      old.groups = groups_.following(old.order->group);
      old.laid_out_for = -1;
    }
  }
  std::erase_if(book_.commands, replaced);
  book_.commands.emplace_back(std::move(order), before, now_.army, groups_);
}

/// Lets the units that have arrived fight again, or hold their ground.
void Orders::update_stances(const Command& command) {
  const Stance stance = command.order->stance;
  if (stance == Stance::attack || !command.last_leg() || command.assigning() || command.under_way()) return;
  if (stance == Stance::hold) return hold_ground(command);
  for (const int unit : groups_.units_following(command.order->group)) {
    if (now_.army.arrived(unit) || !now_.missions.can_reach_slot(unit)) now_.army.set_stance(unit, Stance::attack);
  }
}

// Those who are there first still make way for their own, or the inner slots could not be reached.
void Orders::hold_ground(const Command& command) {
  if (command.roster.empty()) return;
  Army& army = now_.army;
  const Units& units = army.units();
  const double reach = 2 * tightest_spacing(command.roster);
  const std::vector<int> members = movers_of(command.order->group, groups_, army);
  DiscSet coming(reach);
  for (const int unit : members) {
    if (now_.missions.can_reach_slot(unit) && !army.arrived(unit)) coming.add(units.position[unit], units.radius[unit]);
  }
  for (const int unit : members) {
    const bool rests = army.arrived(unit) && units.velocity[unit] == Vec2{};
    if (rests && coming.clear_of(units.position[unit], units.radius[unit] + reach)) {
      army.hold(unit);
    } else {
      army.set_stance(unit, Stance::hold);
    }
  }
}

void Orders::steer() {
  if (now_.clock.every(kRedrawSeconds)) deployment_.route_round_others();
  for (Command& command : book_.commands) {
    if (command.roster.empty() || command.assigning()) continue;
    if (command.playing && !command.under_way() && command.play.is_over(now_.clock)) deployment_.end_play(command);
    if (!command.march && !command.playing) continue;
    const ScopedTimer timer(counters_.formation_ms);
    const Pose before = command.pose();
    if (command.march) steer_march(command, *command.march);
    if (command.playing && command.last_leg()) run_play(command, command.in_shape() ? before : command.pose());
  }
}

void Orders::steer_march(Command& command, Marching& march) {
  if (march.steer(now_, command.roster, command.roster_revision(groups_), command.fighting)) {
    ++figures_.breaks;
    if (!command.disordered_since) command.disordered_since = now_.clock.tick;
  }
  if (!march.under_way() || command.order->tactics.march_mode != MarchMode::fixed) return;
  const std::optional<int> last = std::exchange(command.last_leader, march.leader());
  if (last && command.last_leader && !now_.army.units().alive[*last]) ++figures_.leader_changes;
}

void Orders::run_play(Command& command, Pose before) {
  const Squad& squad = command.roster.front();
  SetPlay& play = command.play;
  if (!play.has_begun() &&
      (command.under_way() ? command.in_shape() : command.all_within(now_.army.arrival_radius(), now_.missions))) {
    play.begin(now_.clock);
    for (const SlotScript& script : command.order->given.play.slots) {
      if (script.slot < std::ssize(squad.layout.slots)) continue;
      warn(warnings_, fmt::format("orders.{}.play: the formation has no slot {}; its {} are numbered from 0",
                                  command.order->number, script.slot, squad.layout.slots.size()));
    }
  }
  if (!play.has_begun() && !command.under_way()) return;
  const PlayPositions found = play.positions(now_.army.units(), groups_, now_.clock, squad, before, command.pose());
  for (std::size_t i = 0; i < found.members.size(); ++i)
    now_.army.steer(squad.units[found.members[i]], {found.places[i], found.velocities[i]}, kByPlay);
}

void Orders::swap_slots_in_the_way() {
  if (!now_.clock.every(kSwapSeconds)) return;
  for (Command& command : book_.commands) {
    for (Squad& squad : command.roster) {
      if (squad.tactics->reassignment != Reassignment::swap) continue;
      const ScopedTimer timer(counters_.movement_ms);
      std::vector<int> off_nodes = squad.units;
      std::erase_if(off_nodes, [&](int unit) { return now_.missions.steps_on_nodes(unit); });
      for (const auto& [unit, other] : now_.army.swap_slots(now_.missions.all(), off_nodes)) {
        now_.army.follow_swap(unit, other);
        counters_.slot_swaps += muster::follow_swap(squad, unit, other) ? 1 : 0;
      }
    }
  }
}

void Orders::follow_swap(int unit, int other) {
  now_.army.follow_swap(unit, other);
  for (Command& command : book_.commands) {
    for (Squad& squad : command.roster) counters_.slot_swaps += muster::follow_swap(squad, unit, other) ? 1 : 0;
  }
}

void Orders::measure() {
  for (Command& command : book_.commands) {
    if (command.fighting) continue;
    if (command.march) command.march->measure(now_, figures_);
    if (!command.disordered_since || command.assigning()) continue;
    if (command.under_way() || !command.gaps(now_.missions).empty()) {
      if (command.under_way() ? !command.in_shape() : !command.stands_in_formation(now_.missions)) continue;
      figures_.reform_seconds.push_back(now_.clock.seconds_since(*command.disordered_since));
    }
    command.disordered_since.reset();
  }
}

}  // namespace muster
