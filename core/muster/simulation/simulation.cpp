#include "muster/simulation/simulation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "muster/base/key_checks.hpp"
#include "muster/base/key_values.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/combat/combat.hpp"
#include "muster/marching/marching.hpp"
#include "muster/motion/evacuation.hpp"
#include "muster/motion/motion.hpp"
#include "muster/motion/standoffs.hpp"
#include "muster/simulation/events.hpp"
#include "muster/simulation/history.hpp"
#include "muster/simulation/model_limits.hpp"

namespace muster {
namespace {

void refuse_any(const std::vector<std::string>& faults) {
  if (!faults.empty()) throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
}

bool is_valid(Tile tile) { return tile.surface == Surface::wall || (tile.surface < Surface::wall && tile.weight > 0); }

Scenario checked(Scenario scenario, const Methods& methods) {
  const Grid& map = scenario.map;
  if (map.width() <= 0 || map.height() <= 0) throw InputError("map: it has no cells; give it a size");
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      if (!is_valid(map.at({x, y})))
        throw InputError(fmt::format("map: cell [{}, {}] weighs 0; give it 1 to 254", x, y));
    }
  }
  refuse_any(find_value_faults("", [&](KeyVisitor& keys) { describe(keys, scenario, methods); }));
  refuse_any(find_faults(scenario));
  refuse_any(find_model_faults(scenario, methods));
  return scenario;
}

State initial_state(const Scenario& scenario) {
  State state;
  state.map = scenario.map;
  return state;
}

}  // namespace

/// Wires the systems together. Each is handed the parts of the state, and the other systems, that it works on.
struct Simulation::Systems {
  Systems(Scenario given, Execution given_execution, Registry given_registry)
      : registry(std::move(given_registry)), scenario(checked(std::move(given), registry)), execution(given_execution) {
    for (int order = 0; order < std::ssize(scenario.orders); ++order) {
      if (comes_in_time("orders", order, scenario.orders[order].tick))
        orders.schedule(parsed(scenario.orders[order], order));
    }
    for (int event = 0; event < std::ssize(scenario.events); ++event) {
      if (comes_in_time("events", event, scenario.events[event].tick)) events.schedule(event);
    }
    std::vector<Spawner::Batch> batches;
    for (int index = 0; index < groups.size(); ++index) {
      const Group& group = scenario.groups[index];
      if (!group.members.empty()) continue;
      batches.push_back({"groups." + group.name, index, group.spawn, contingents_of(group),
                         starts_on_nodes(index, scenario, groups, registry)});
    }
    spawner.spawn(batches);
  }

  void step() {
    history.tidy();
    const Stopwatch tick;
    army.clear_steering_targets();
    missions.take_back_views();
    events.serve(clock.tick);
    follow_terrain();
    orders.serve(combat.fighting());
    orders.steer();
    combat.fight();
    standoffs.settle(combat.fighting());
    evacuation.lead_out();
    orders.swap_slots_in_the_way();
    move_units();
    missions.tend_fields(clock.tick);
    state.tick = ++clock.tick;
    settled = stop == StopRule::settled && !pending() && all_at_rest();
    counters.last_tick_ms = tick.elapsed_ms();
    orders.measure();
    history.retire(orders.take_retired());
  }

  void follow_terrain() {
    const bool changed = terrain.take_change();
    if (changed) {
      orders.refit();
      missions.refresh();
    }
    evacuation.close_vacated_cells(changed);
  }

  void move_units() {
    const double searched_before = counters.motion.navigation_ms;
    const Stopwatch moving;
    std::vector<std::pair<int, int>> swaps;
    motion.move({state.units, state.missions, executor, counters.motion, clock.tick, clock.dt, scenario.arrival_radius,
                 state.revision, &state.map, &swaps});
    for (const auto& [unit, other] : swaps) orders.follow_swap(unit, other);
    const double searching = counters.motion.navigation_ms - searched_before;
    counters.movement_ms += moving.elapsed_ms() - searching;
    counters.navigation_ms += searching;
  }

  bool pending() const {
    return events.busy() || evacuation.busy() || standoffs.busy() || orders.busy() || combat.busy() ||
           !combat.has_just_looked();
  }

  /// Starts at the unit that was not at rest last time, so it costs next to nothing while anyone is on the way.
  bool all_at_rest() {
    for (int seen = 0; seen < army.size(); ++seen, restless = (restless + 1) % army.size()) {
      if (!state.units.alive[restless]) continue;
      if ((missions.can_reach_slot(restless) && !army.arrived(restless)) || state.units.velocity[restless] != Vec2{})
        return false;
    }
    return true;
  }

  bool comes_in_time(std::string_view list, int index, int tick) {
    if (tick < scenario.ticks) return true;
    warn(state.warnings, fmt::format("{}.{}.tick: the run is over by tick {}; raise ticks", list, index, tick));
    return false;
  }

  ParsedOrder parsed(const Order& order, int number) const {
    Order timeless = order;
    timeless.tick = 0;
    timeless.queued = false;
    return {order, number, groups.named(order.group), {order.tactics, registry}, key_values([&](KeyVisitor& keys) {
              describe(keys, timeless, scenario, registry);
            })};
  }

  void check(Event& event, const std::string& path) const {
    refuse_any(find_value_faults(path, [&](KeyVisitor& keys) { describe(keys, event); }));
    refuse_any(find_faults(scenario, event, path));
  }

  void note_change_by_game() {
    history.start_forgetting();
    settled = false;
  }

  const Registry registry;
  Scenario scenario;  ///< Changed by `history` alone.
  const Execution execution;
  const Executor executor{execution};
  const StopRule stop = parse_stop(scenario);
  State state = initial_state(scenario);
  Counters& counters = state.tally;
  Clock clock = {0, scenario.dt};
  History history{scenario.orders, state};

  Terrain terrain{state.map, state.terrain_changes, counters};
  Army army{{state.units, state.facing, state.health, state.revision}, scenario.unit_types, scenario.arrival_radius};
  Groups groups{scenario.groups, registry};
  Missions missions{state.missions, army, terrain, state.warnings};

  Spawner spawner{army, groups, missions, terrain, state.warnings, scenario.seed};
  Orders orders{
      {army, groups, missions, clock, state.warnings, RosterBuilder(army, groups, terrain, counters),
       SlotPlanner(army, groups, missions, terrain, clock, execution, {state.plans, counters, state.warnings}),
       [this](const MarchRequest& request) {
         return std::make_unique<Marching>(request, army, missions, terrain, clock, counters);
       }},
      terrain,
      counters,
      state.march};
  Events events{scenario, registry, orders, {army, groups, missions, terrain, spawner, counters, state.warnings}};
  Combat combat{army, groups, missions, clock, executor, counters};
  Standoffs standoffs{army, missions, clock, counters.motion};
  Evacuation evacuation{army, missions, terrain, clock, state.warnings};
  Motion motion{registry.models};
  int restless = 0;
  bool settled = false;
};

Simulation::Simulation(Scenario scenario, Execution execution)
    : Simulation(std::move(scenario), execution, Registry::built_in()) {}
Simulation::Simulation(Scenario scenario, Execution execution, Registry registry)
    : systems_(std::make_unique<Systems>(std::move(scenario), execution, std::move(registry))) {}
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::give(Order order) {
  // A game may outlast the range of the key, and may name a tick that has passed.
  const int tick = std::max(std::exchange(order.tick, 0), state().tick);
  refuse_any(find_value_faults("order", [&](KeyVisitor& keys) { describe(keys, order, scenario(), registry()); }));
  refuse_any(find_faults(scenario(), order));
  order.tick = tick;
  ParsedOrder accepted = systems_->parsed(order, -1);
  for (const int unit : systems_->groups.units_following(accepted.group)) {
    refuse_any(find_model_faults(systems_->army.type_of(unit), order.tactics, registry()));
  }
  systems_->orders.check(accepted);
  accepted.number = systems_->history.record(order);
  systems_->orders.schedule(std::move(accepted));
  systems_->note_change_by_game();
}

int Simulation::add_unit(const std::string& group, Vec2 position, const std::string& type) {
  Event event;
  event.type = "add_units";
  event.group = group;
  event.unit_type = type;
  event.spawn.positions = {position};
  systems_->check(event, "add_unit");
  const Groups& groups = systems_->groups;
  const int index = groups.named(group);
  const Command* command = systems_->orders.command_of(index);
  const ParsedTactics& tactics = command != nullptr ? command->order().tactics : groups.tactics(index);
  const Contingent contingent = contingent_of(event, groups.listed(index));
  const std::vector<UnitType>& types = scenario().unit_types;
  refuse_any(find_model_faults(types[index_named(types, contingent.type)], tactics, registry()));
  const Spawner::Batch batch = {"add_unit", index, event.spawn, {contingent}, tactics.on_nodes, false};
  systems_->spawner.spawn({&batch, 1});
  systems_->note_change_by_game();
  return systems_->army.size() - 1;
}

void Simulation::remove_unit(int unit) {
  if (unit < 0 || unit >= systems_->army.size() || !state().units.alive[unit]) {
    throw InputError(
        fmt::format("remove_unit: {} is no living unit; give a number for which state().units.alive is set", unit));
  }
  remove_units({&unit, 1}, systems_->army, systems_->missions, systems_->groups);
  ++systems_->counters.removed;
  systems_->note_change_by_game();
}

void Simulation::set_terrain(const Rect& rect, Tile tile) {
  Event event;
  event.type = "set_terrain";
  event.rect = rect;
  event.weight = tile.surface >= Surface::wall ? kWallWeight : tile.weight;
  systems_->check(event, "set_terrain");
  systems_->terrain.set(rect, event.weight == kWallWeight ? Tile::of_weight(kWallWeight) : tile);
  systems_->note_change_by_game();
}

void Simulation::step() { systems_->step(); }
bool Simulation::finished() const { return systems_->settled || state().tick >= scenario().ticks; }

const Scenario& Simulation::scenario() const { return systems_->scenario; }
const State& Simulation::state() const { return systems_->state; }
const Executor& Simulation::executor() const { return systems_->executor; }
const Registry& Simulation::registry() const { return systems_->registry; }

}  // namespace muster
