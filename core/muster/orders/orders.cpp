#include "muster/orders/orders.hpp"

#include <fmt/format.h>

#include <iterator>
#include <set>

#include "muster/base/stopwatch.hpp"
#include "muster/orders/rounds.hpp"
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
  return !coming.empty() || !queued.empty() || std::ranges::any_of(commands, [&](const Command& command) {
    return command.busy(groups) || (command.repeats() && !command.roster.empty());
  });
}

void Orders::serve(std::span<const std::uint8_t> fighting) {
  give_due_orders();
  deployment_.serve(fighting);
  if (!now_.clock.every(kStanceSeconds)) return;
  for (const Command& command : book_.commands) update_stances(command);
}

std::vector<int> Orders::units_of(const OrderBook::Due& due) const {
  const Units& all = now_.army.units();
  std::vector<int> units = due.order->given.units;
  std::ranges::sort(units);
  units.erase(std::unique(units.begin(), units.end()), units.end());
  if (due.order->group >= 0) units = groups_.units_under(due.order->group, all);
  std::erase_if(units, [&](int unit) {
    return unit >= now_.army.size() || !all.alive[unit] || std::ranges::binary_search(due.excused, unit);
  });
  return units;
}

void Orders::give_due_orders() {
  auto& coming = book_.coming;
  const auto still_waits = [&](std::size_t first) {
    return must_wait(book_.queued[first], units_of(book_.queued[first]));
  };
  if ((coming.empty() || coming.front()->given.tick > now_.clock.tick) && book_.queued_at == now_.army.revision() &&
      std::ranges::all_of(book_.firsts_in_line, still_waits))
    return;
  book_.firsts_in_line.clear();
  std::vector<OrderBook::Due> all_due = std::exchange(book_.queued, {});
  for (; !coming.empty() && coming.front()->given.tick <= now_.clock.tick; coming.pop_front()) {
    const ParsedOrder& order = *all_due.emplace_back(OrderBook::Due{std::move(coming.front())}).order;
    if (order.group >= 0 || std::ranges::max(order.given.units) < now_.army.size()) continue;
    warn(warnings_, fmt::format("orders.{}.units: unit {} has not been added by tick {}, and misses the order",
                                order.number, std::ranges::max(order.given.units), now_.clock.tick));
  }
  if (all_due.empty()) return;

  std::vector<std::uint8_t> waits(now_.army.size());
  book_.queued_at = now_.army.revision();
  for (OrderBook::Due& due : all_due) {
    const ParsedOrder& order = *due.order;
    const bool next_in_line = order.group >= 0 && !book_.queued.empty() && book_.queued.back().excused.empty() &&
                              book_.queued.back().order->group == order.group;
    if (order.given.queued && next_in_line) {
      book_.queued.push_back(std::move(due));
      continue;
    }
    const std::vector<int> units = units_of(due);
    const bool is_behind = std::ranges::any_of(units, [&](int unit) { return waits[unit]; });
    const bool stays_queued = order.given.queued && (is_behind || must_wait(due, units));
    for (const int unit : units) waits[unit] = stays_queued ? 1 : 0;
    if (stays_queued) {
      if (!is_behind) book_.firsts_in_line.push_back(book_.queued.size());
      book_.queued.push_back(std::move(due));
      continue;
    }
    if (!order.given.queued) clear_queues(order, units);
    give(std::move(due.order), units);
    book_.queued_at = -1;
  }
  now_.army.set_queued(std::move(waits));
}

/// Whether the units have yet to carry out the orders that they are under, or to dwell at their goals.
bool Orders::must_wait(OrderBook::Due& due, std::span<const int> units) const {
  const Command* command = nullptr;
  int party = -1;
  double dwell = 0;
  for (const int unit : units) {
    const int own = now_.army.units().party[unit];
    if (std::exchange(party, own) != own) command = book_.command_of(own);
    if (command == nullptr) continue;
    if (!due.free_since && !command->carried_out_by(unit, groups_, missions_)) return true;
    if (!command->repeats()) dwell = std::max(dwell, command->order->given.dwell);
  }
  due.free_since = due.free_since.value_or(now_.clock.tick);
  return now_.clock.seconds_since(*due.free_since) < dwell;
}

void Orders::clear_queues(const ParsedOrder& order, std::span<const int> units) {
  const auto is_void = [&](const OrderBook::Due& due) {
    const int group = due.order->group;
    return group < 0 ? units_of(due).empty() : order.group >= 0 && overlap(group, order.group);
  };
  for (OrderBook::Due& due : book_.queued) {
    std::ranges::set_intersection(units_of(due), units, std::back_inserter(due.excused));
    std::ranges::sort(due.excused);
    if (is_void(due)) book_.retired.push_back(std::exchange(due.order, nullptr)->number);
  }
  std::erase_if(book_.queued, [](const OrderBook::Due& due) { return !due.order; });
}

const Command* Orders::command_for(std::span<const int> units) const {
  const Command* command = units.empty() ? nullptr : book_.command_of(now_.army.units().party[units.front()]);
  return command != nullptr && std::ranges::equal(groups_.units_following(command->group), units) ? command : nullptr;
}

void Orders::give(std::shared_ptr<const ParsedOrder> order, std::span<const int> units) {
  const Order& given = order->given;
  const Command* former = command_for(units);
  // A round of waypoints, or a play, that is queued behind itself is wanted twice.
  const bool wanted_twice = given.queued && !(given.waypoints.empty() && given.play.slots.empty());
  if ((order->group < 0 && units.empty()) ||
      (former != nullptr && !wanted_twice && former->order->says_the_same_as(given)))
    return book_.retired.push_back(order->number);
  std::optional<Bearing> before = former == nullptr ? std::nullopt : former->bearing_for(given.tactics, missions_);
  const int group = call_up(*order, units);
  book_.commands.emplace_back(std::move(order), group, std::move(before), now_.army, groups_);
}

int Orders::call_up(const ParsedOrder& order, std::span<const int> units) {
  std::set<int> lenders;
  for (const int unit : units) {
    const int party = now_.army.units().party[unit];
    if (order.group < 0 || groups_.is_selection(party)) lenders.insert(party);
    now_.army.set_round(unit, {});
  }
  for (Command& old : book_.commands) {
    if (std::ranges::any_of(lenders, [&](int party) { return old.includes(party); })) old.give_up(units);
  }
  if (order.group < 0) return groups_.select(units, now_.army);

  groups_.recall(units, now_.army);
  groups_.detach(order.group);
  retire_if([&](const Command& old) { return groups_.contains(order.group, old.group); });
  for (Command& old : book_.commands) {
    if (!old.includes(order.group)) continue;
    old.groups = groups_.following(old.group);  // It goes on without that member group.
    old.laid_out_for = -1;
  }
  return order.group;
}

void Orders::retire_if(const std::function<bool(const Command&)>& over) {
  for (Command& old : book_.commands) {
    if (!over(old)) continue;
    deployment_.drop_assignments(old);
    now_.terrain.bar(old.order->number, {});
    book_.retired.push_back(old.order->number);
  }
  std::erase_if(book_.commands, over);
}

std::vector<int> Orders::disband() {
  std::vector<int> freed = groups_.disband_empty_selections();
  if (!freed.empty()) retire_if([&](const Command& old) { return std::ranges::binary_search(freed, old.group); });
  return freed;
}

/// Lets the units that have arrived fight again, or hold their ground.
void Orders::update_stances(const Command& command) {
  const Stance stance = command.order->stance;
  if (stance == Stance::attack || command.repeats() || !command.last_leg() || command.assigning() ||
      command.under_way())
    return;
  if (stance == Stance::hold) return hold_ground(command);
  for (const int unit : groups_.units_following(command.group)) {
    if (now_.army.arrived(unit) || !now_.missions.can_reach_slot(unit)) now_.army.set_stance(unit, Stance::attack);
  }
}

// Those who are there first still make way for their own, or the inner slots could not be reached.
void Orders::hold_ground(const Command& command) {
  if (command.roster.empty()) return;
  Army& army = now_.army;
  const Units& units = army.units();
  const double reach = 2 * tightest_spacing(command.roster);
  const std::vector<int> members = movers_of(command.group, groups_, army);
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
    if (command.repeats()) lead_rounds(command, now_.army, missions_, now_.clock, counters_);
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
      if (!command.order->swaps_slots(*squad.tactics)) continue;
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
