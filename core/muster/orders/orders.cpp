#include "muster/orders/orders.hpp"

#include <algorithm>

#include "muster/assignment/solve.hpp"
#include "muster/base/stopwatch.hpp"

namespace muster {

void Orders::check(const ParsedOrder& order) const {
  if (systems_.groups.member_groups(order.group).empty() && !order.tactics.costs_follow_routes(order.tactics)) return;
  for (const Squad& squad : systems_.rosters.draw_up(order, std::nullopt)) {
    if (!order.tactics.costs_follow_routes(*squad.tactics)) continue;
    check_matrix_size(std::ssize(squad.units), std::ssize(squad.layout.slots), squad.tactics->assignment);
  }
}

void Orders::schedule(ParsedOrder order) {
  const auto place =
      std::ranges::upper_bound(coming_, order.given.tick, {}, [](const auto& other) { return other->given.tick; });
  coming_.insert(place, std::make_unique<const ParsedOrder>(std::move(order)));
}

bool Orders::overlap(int group, int other) const {
  return systems_.groups.contains(group, other) || systems_.groups.contains(other, group);
}

const Command* Orders::command_of(int group) const {
  const auto found = std::ranges::find_if(commands_, [&](const Command& command) { return command.includes(group); });
  return found == commands_.end() ? nullptr : &*found;
}

bool Orders::repeats(const ParsedOrder& order) const {
  // A round of waypoints, or a play, that is queued behind itself is wanted twice.
  if (order.given.queued && !(order.given.waypoints.empty() && order.given.play.slots.empty())) return false;
  const Command* in_force = command_of(order.group);
  return in_force != nullptr && in_force->order().wording == order.wording &&
         systems_.groups.following(order.group).size() == systems_.groups.under(order.group).size();
}

void Orders::give(std::unique_ptr<const ParsedOrder> order) {
  if (repeats(*order)) return retired_.push_back(order->number);
  const Command* in_force = command_of(order->group);
  const std::optional<Bearing> before = in_force == nullptr ? std::nullopt : in_force->bearing_of(order->group);
  systems_.groups.detach(order->group);
  const auto replaced = [&](const Command& old) { return systems_.groups.contains(order->group, old.order().group); };
  for (Command& old : commands_) {
    if (replaced(old)) {
      old.drop_assignments();
      terrain_.bar(old.order().number, {});
      retired_.push_back(old.order().number);
    } else if (old.includes(order->group)) {
      old.let_go_of_detached();
    }
  }
  std::erase_if(commands_, replaced);
  commands_.emplace_back(systems_, std::move(order), before);
}

void Orders::give_due_orders() {
  std::vector<std::unique_ptr<const ParsedOrder>> waiting;
  for (; !coming_.empty() && coming_.front()->given.tick <= systems_.clock.tick; coming_.pop_front()) {
    std::unique_ptr<const ParsedOrder>& order = coming_.front();
    const auto in_the_way = [&](const Command& old) {
      return overlap(old.order().group, order->group) && !old.carried_out();
    };
    if (order->given.queued && std::ranges::any_of(commands_, in_the_way)) {
      waiting.push_back(std::move(order));
      continue;
    }
    // Orders still queued behind the one replaced go with it.
    std::erase_if(waiting, [&](const auto& queued) {
      const bool dropped = !order->given.queued && overlap(queued->group, order->group);
      if (dropped) retired_.push_back(queued->number);
      return dropped;
    });
    give(std::move(order));
  }
  coming_.insert(coming_.begin(), std::make_move_iterator(waiting.begin()), std::make_move_iterator(waiting.end()));
}

std::vector<bool> Orders::on_the_move(const std::vector<Command*>& leaving) const {
  std::vector<bool> flags(systems_.army.size());
  for (const Command* command : leaving) {
    for (const int unit : systems_.rosters.movers(command->order().group)) flags[unit] = true;
  }
  for (const Command& command : commands_) {
    for (const int unit : command.waiting_for_slots()) flags[unit] = true;
  }
  return flags;
}

std::vector<Disc> Orders::taken_ground(const std::vector<Command*>& leaving) const {
  const Units& units = systems_.army.units();
  std::vector<Disc> taken;
  for (const Command& command : commands_) command.reserve(taken);
  const std::vector<bool> leaves = on_the_move(leaving);
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit] || leaves[unit] || (units.ghost[unit] && !units.has_slot[unit])) continue;
    taken.push_back({units.has_slot[unit] ? units.slot[unit] : units.position[unit], units.radius[unit]});
  }
  return taken;
}

void Orders::serve(std::span<const std::uint8_t> fighting) {
  give_due_orders();
  std::vector<Command*> leaving;
  for (Command& command : commands_) {
    if (!command.needs_slots(fighting)) continue;
    command.release();
    leaving.push_back(&command);
  }
  if (!leaving.empty()) {
    std::vector<Disc> taken = taken_ground(leaving);
    const Unyielding unyielding(systems_.army, on_the_move(leaving));
    for (Command* command : leaving) {
      bar_cells(*command, unyielding);
      command->take_slots(taken);
    }
  }
  for (Command& command : commands_) {
    command.assign();
    command.update_stances();
  }
}

void Orders::refit() {
  std::vector<Disc> taken = taken_ground({});
  for (Command& command : commands_) {
    command.refit(taken);
    command.reroute();
  }
}

void Orders::steer() {
  route_round_others();
  for (Command& command : commands_) {
    if (command.play_is_over()) {
      std::vector<Disc> taken = taken_ground({});
      command.end_play(taken);
    }
    if (!command.steers()) continue;
    const ScopedTimer timer(counters_.formation_ms);
    command.steer(figures_);
  }
}

/// True if they changed.
bool Orders::bar_cells(Command& command, const Unyielding& unyielding) {
  const int order = command.order().number;
  if (unyielding.none()) return terrain_.bar(order, {});
  std::vector<int> movers = systems_.rosters.movers(command.order().group);
  std::ranges::sort(movers);
  return terrain_.bar(order, unyielding.cells_barred_to(movers, command.surroundings()));
}

/// Returns the orders whose footprint changed.
std::vector<int> Orders::redraw_footprints() {
  Terrain::Footprints footprints;
  for (const Command& command : commands_) {
    if (!command.order().tactics.march.keep_out) continue;
    std::vector<Cell> cells = command.footprint(terrain_.map());
    if (!cells.empty()) footprints[command.order().number] = std::move(cells);
  }
  return terrain_.set_footprints(std::move(footprints));
}

void Orders::route_round_others() {
  constexpr double kRedrawSeconds = 1;
  if (!systems_.clock.every(kRedrawSeconds)) return;
  const std::vector<int> redrawn = redraw_footprints();
  const Unyielding unyielding(systems_.army, on_the_move({}));
  std::vector<int> affected;
  for (Command& command : commands_) {
    const int own = command.order().number;
    const bool barred_anew = (unyielding.none() || command.travels()) && bar_cells(command, unyielding);
    if (!barred_anew && std::ranges::count(redrawn, own) == std::ssize(redrawn)) continue;
    affected.push_back(own);
    command.reroute();
  }
  if (!affected.empty()) systems_.missions.refresh(affected);
}

void Orders::measure() {
  for (Command& command : commands_) command.measure(figures_);
}

void Orders::swap_slots_in_the_way() {
  constexpr double kSwapSeconds = 0.25;
  if (!systems_.clock.every(kSwapSeconds)) return;
  for (Command& command : commands_) command.swap_slots_in_the_way();
}

bool Orders::busy() const { return !coming_.empty() || std::ranges::any_of(commands_, &Command::busy); }

}  // namespace muster
