#include "muster/orders/orders.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace muster {

Orders::Orders(Context& context) : context_(context) {
  for (int order = 0; order < std::ssize(context.scenario.orders); ++order) schedule(order);
}

void Orders::schedule(int order) {
  const auto tick_of = [&](int index) { return context_.order(index).tick; };
  if (!context_.comes_in_time(fmt::format("orders.{}", order), tick_of(order))) return;
  coming_.insert(std::ranges::upper_bound(coming_, tick_of(order), {}, tick_of), order);
}

bool Orders::overlap(int group, int other) const {
  const auto under = [&](int above, int below) {
    if (context_.scenario.groups[above].members.empty()) return false;
    const std::vector<int> groups = context_.groups_under(above);
    return std::ranges::find(groups, below) != groups.end();
  };
  return group == other || under(group, other) || under(other, group);
}

const Command* Orders::command_of(int group) const {
  const auto found = std::ranges::find_if(commands_, [&](const Command& command) { return command.includes(group); });
  return found == commands_.end() ? nullptr : &*found;
}

void Orders::give(int order) {
  const int group = index_named(context_.scenario.groups, context_.order(order).group);
  const std::vector<int> under = context_.groups_under(group);
  for (const int below : under) context_.detached[below] = below == group ? 1 : 0;
  std::erase_if(commands_, [&](Command& old) {
    const bool replaced = std::ranges::count(under, old.group()) > 0;
    if (replaced) old.drop_assignments();
    if (!replaced && old.includes(group)) old.let_go_of_detached();
    return replaced;
  });
  commands_.emplace_back(context_, order);
}

void Orders::give_due_orders() {
  const Scenario& scenario = context_.scenario;
  for (std::size_t i = 0; i < coming_.size() && scenario.orders[coming_[i]].tick <= context_.state.tick;) {
    const int group = index_named(scenario.groups, scenario.orders[coming_[i]].group);
    const auto in_the_way = [&](const Command& old) { return overlap(old.group(), group) && !old.carried_out(); };
    if (scenario.orders[coming_[i]].queued && std::ranges::any_of(commands_, in_the_way)) {
      ++i;
      continue;
    }
    give(coming_[i]);
    const bool replaces = !scenario.orders[coming_[i]].queued;
    coming_.erase(coming_.begin() + static_cast<std::ptrdiff_t>(i));
    // Orders still queued behind the one replaced go with it.
    for (std::size_t waiting = i; replaces && waiting-- > 0;) {
      if (!overlap(index_named(scenario.groups, scenario.orders[coming_[waiting]].group), group)) continue;
      coming_.erase(coming_.begin() + static_cast<std::ptrdiff_t>(waiting));
      --i;
    }
  }
}

std::vector<Disc> Orders::taken_ground(const std::vector<Command*>& leaving) const {
  const Units& units = context_.state.units;
  std::vector<Disc> taken;
  std::vector<bool> on_the_move(units.size());
  for (const Command* command : leaving) {
    for (const int unit : context_.units_following(command->group())) on_the_move[unit] = true;
  }
  for (const Command& command : commands_) {
    for (const int unit : command.reserve(taken)) on_the_move[unit] = true;
  }
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit] || on_the_move[unit] || (units.ghost[unit] && !units.has_slot[unit])) continue;
    taken.push_back({units.has_slot[unit] ? units.slot[unit] : units.position[unit], units.radius[unit]});
  }
  return taken;
}

double Orders::serve() {
  give_due_orders();
  std::vector<Command*> leaving;
  for (Command& command : commands_) {
    if (!command.needs_slots()) continue;
    command.release();
    leaving.push_back(&command);
  }
  if (!leaving.empty()) {
    std::vector<Disc> taken = taken_ground(leaving);
    for (Command* command : leaving) command->take_slots(taken);
  }
  double untimed_ms = 0;
  for (Command& command : commands_) untimed_ms += command.deal();
  return untimed_ms;
}

void Orders::refit() {
  std::vector<Disc> taken = taken_ground({});
  for (Command& command : commands_) {
    command.refit(taken);
    command.reroute();
  }
}

void Orders::steer() {
  for (Command& command : commands_) {
    if (command.play_is_over()) {
      std::vector<Disc> taken = taken_ground({});
      command.end_play(taken);
    }
    command.steer();
  }
  keep_strangers_out();
}

void Orders::keep_strangers_out() {
  constexpr double kRedrawSeconds = 1;
  if (context_.state.tick % context_.ticks_in(kRedrawSeconds) != 0) return;
  Context::Footprints footprints;
  for (const Command& command : commands_) {
    std::vector<Cell> cells = command.order().tactics.march.keep_out ? command.footprint() : std::vector<Cell>{};
    if (!cells.empty()) footprints[command.number()] = std::move(cells);
  }
  const std::vector<int> changed = context_.set_footprints(std::move(footprints));
  for (Command& command : commands_) {
    if (std::ranges::any_of(changed, [&](int order) { return order != command.number(); })) command.reroute();
  }
}

void Orders::measure() {
  for (Command& command : commands_) command.measure();
}

void Orders::swap_slots_in_the_way() {
  constexpr double kSwapSeconds = 0.25;
  if (context_.state.tick % context_.ticks_in(kSwapSeconds) != 0) return;
  for (Command& command : commands_) command.swap_slots_in_the_way();
}

bool Orders::busy() const { return !coming_.empty() || std::ranges::any_of(commands_, &Command::busy); }

}  // namespace muster
