#include "muster/orders/rounds.hpp"

namespace muster {
namespace {

/// Where the ground at a stop had no room for its slot, the unit makes for the stop itself.
Vec2 slot_at(const Command& command, const Squad& squad, std::size_t member, int stop, const Missions& missions) {
  const auto& fitted = stop < std::ssize(squad.fitted_on_round) ? squad.fitted_on_round[stop] : squad.fitted;
  const Vec2 slot = fitted[squad.slot_of[member]].value_or(command.stops[stop].position);
  const int unit = squad.units[member];
  if (!missions.steps_on_nodes(unit)) return slot;
  const TerrainView& view = missions.view_of(unit);
  const std::optional<Cell> node = view.entry_node(slot);
  return node ? view.node_position(*node) : slot;
}

/// The round of a unit that is `gap` from its slot, a tick on.
Round advanced(Round round, double gap, const Command& command, const Army& army, const Clock& clock) {
  const Order& order = command.order->given;
  if (round.stop + 1 < std::ssize(command.stops)) {
    const bool passed = gap <= std::max(order.waypoint_radius, army.arrival_radius());
    return passed ? Round{round.stop + 1, clock.tick, round.completed} : round;
  }
  if (!round.dwells && gap <= army.arrival_radius()) round = {round.stop, clock.tick, round.completed + 1, true};
  return round.dwells && clock.seconds_since(round.since) >= order.dwell ? Round{0, clock.tick, round.completed}
                                                                         : round;
}

}  // namespace

void lead_rounds(const Command& command, Army& army, Missions& missions, const Clock& clock, Counters& counters) {
  const Units& units = army.units();
  // Without waypoints, the first stop is where the units were.
  const Round first = {command.order->given.waypoints.empty() ? 1 : 0, clock.tick};
  std::int64_t completed = counters.rounds.value_or(0);
  for (const Squad& squad : command.roster) {
    for (std::size_t member = 0; member < squad.units.size(); ++member) {
      const int unit = squad.units[member];
      if (!units.has_slot[unit]) continue;
      const auto slot_for = [&](Round round) { return slot_at(command, squad, member, round.stop, missions); };
      const Round last = units.round[unit].under_way() ? units.round[unit] : first;
      const Round round = advanced(last, distance(units.position[unit], slot_for(last)), command, army, clock);
      completed += round.completed - last.completed;
      army.set_round(unit, round);
      if (slot_for(round) == units.slot[unit]) continue;
      army.give_slot(unit, slot_for(round));
      Mission mission = missions.of(unit);
      mission.goal = command.stops[round.stop].position;
      mission.field.reset();
      missions.send(unit, mission);
    }
  }
  counters.rounds = completed;
}

}  // namespace muster
