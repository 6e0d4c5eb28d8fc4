#include "muster/simulation/simulation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "muster/base/keys.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/combat/combat.hpp"
#include "muster/motion/motion.hpp"
#include "muster/motion/yielding/evacuation.hpp"
#include "muster/motion/yielding/knots.hpp"
#include "muster/orders/traffic.hpp"
#include "muster/simulation/events.hpp"
#include "muster/simulation/history.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {
namespace {

void refuse_any(const std::vector<std::string>& faults) {
  if (!faults.empty()) throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
}

bool is_valid(Tile tile) { return (tile.weight > 0 || tile.surface == Surface::wall) && tile.surface <= Surface::wall; }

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
  refuse_any(lines_of(find_faults(scenario)));
  refuse_any(find_model_faults(scenario, methods));
  return scenario;
}

std::vector<Clearance> clearances_of(const std::vector<UnitType>& types) {
  std::vector<Clearance> clearances;
  clearances.reserve(types.size());
  for (const UnitType& type : types)
    clearances.push_back({parse_choice<Locomotion>(mobility_choices(), type.mobility, "mobility"), type.radius});
  return clearances;
}

void check(Event& event, const std::string& path, const Scenario& scenario) {
  refuse_any(find_value_faults(path, [&](KeyVisitor& keys) { describe(keys, event); }));
  refuse_any(lines_of(find_faults(scenario, event, path)));
}

}  // namespace

/// All that lasts from one call to the next, as plain values. None refers to another.
struct Simulation::Data {
  Data(Scenario given, Execution execution, Registry methods)
      : registry(std::make_shared<const Registry>(std::move(methods))),
        scenario(checked(std::move(given), *registry)),
        executor(execution) {
    state.map = scenario.map;
  }

  ParsedOrder parsed(const Order& order, int number) const {
    return {order, number, groups.named(order.group), {order.tactics, *registry}};
  }

  bool comes_in_time(std::string_view list, int index, int tick) {
    if (tick < scenario.ticks) return true;
    warn(state.warnings, fmt::format("{}.{}.tick: the run is over by tick {}; raise ticks", list, index, tick));
    return false;
  }

  void note_change_by_game() {
    terrain.report(state.tally);
    history.start_forgetting();
    settled = false;
  }

  std::shared_ptr<const Registry> registry;  ///< Shared with copies, since missions and orders point to its rows.
  Scenario scenario;                         ///< Changed by `history` alone.
  Executor executor;
  StopRule stop = parse_stop(scenario);
  std::vector<Clearance> clearances = clearances_of(scenario.unit_types);

  State state;
  Terrain terrain{scenario.map};
  Groups groups{scenario.groups, *registry};
  MissionBook missions;
  OrderBook orders;
  PlanCounts plan_counts{groups.size()};
  Events::Queue events;
  Fights fights{groups.size()};
  KnotBook knots;
  TrafficBook traffic;
  Evacuation::Refuges refuges;
  Motion motion;
  History history{std::ssize(scenario.orders)};
  int restless = 0;
  bool settled = false;
};

/// Lasts for one call: hands each system the parts of the data, and the other systems, that it works on.
struct Simulation::Systems {
  explicit Systems(Data& given) : data(given) {}

  void step() {
    data.history.tidy(state);
    const Stopwatch tick;
    army.clear_steering_targets();
    missions.take_back_views();
    events.serve(clock.tick);
    follow_terrain();
    orders.serve(combat.fighting());
    spread_traffic(data.traffic, data.orders.commands, missions, clock, counters);
    orders.steer();
    combat.fight();
    evacuation.lead_out();
    orders.swap_slots_in_the_way();
    move_units();
    missions.tend_fields(clock.tick);
    terrain.report(counters);
    state.tick = ++clock.tick;
    data.settled = data.stop != StopRule::ticks && !pending() && all_at_rest();
    counters.last_tick_ms = tick.elapsed_ms();
    orders.measure();
    for (const int selection : orders.disband()) combat.forget(selection);
    data.history.retire(std::exchange(data.orders.retired, {}));
  }

  void follow_terrain() {
    const bool changed = terrain.take_change();
    if (changed) {
      evacuation.find_refuges();
      deployment.refit(data.refuges);
      missions.refresh();
    }
    evacuation.close_vacated_cells(changed, state.terrain_changes);
  }

  void move_units() {
    const double searched_before = counters.motion.navigation_ms;
    const Stopwatch moving;
    std::vector<std::pair<int, int>> swaps;
    const MotionStep motion = {state.units, state.missions,          data.executor,  counters.motion, clock.tick,
                               clock.dt,    scenario.arrival_radius, state.revision, &state.map,      &swaps};
    knots.untangle(motion, combat.fighting());
    data.motion.move(motion);
    for (const auto& [unit, other] : swaps) orders.follow_swap(unit, other);
    const double searching = counters.motion.navigation_ms - searched_before;
    counters.movement_ms += moving.elapsed_ms() - searching;
    counters.navigation_ms += searching;
  }

  bool pending() const {
    return events.busy() || evacuation.busy() || knots.busy() || data.orders.busy(groups) || combat.busy() ||
           !combat.has_just_looked();
  }

  /// Starts at the unit that was not at rest last time, so it costs next to nothing while anyone is on the way.
  bool all_at_rest() {
    int& unit = data.restless;
    for (int seen = 0; seen < army.size(); ++seen, unit = (unit + 1) % army.size()) {
      if (!state.units.alive[unit]) continue;
      if ((missions.can_reach_slot(unit) && !army.arrived(unit)) || state.units.velocity[unit] != Vec2{}) return false;
    }
    return true;
  }

  Data& data;
  const Scenario& scenario = data.scenario;
  State& state = data.state;
  Counters& counters = state.tally;
  Terrain& terrain = data.terrain;
  Groups& groups = data.groups;
  Clock clock = {state.tick, scenario.dt};

  Army army{{state.units, state.facing, state.health, state.revision},
            scenario.unit_types,
            data.clearances,
            scenario.arrival_radius};
  Missions missions{state.missions, data.missions, army, terrain, state.warnings};
  Spawner spawner{army, groups, missions, terrain, state.warnings, scenario.seed};
  MarchStep march{army, missions, terrain, clock};
  RosterBuilder rosters{army, groups, terrain, counters};
  SlotPlanner slots{army,
                    groups,
                    missions,
                    terrain,
                    clock,
                    data.executor.execution(),
                    {state.plans, data.plan_counts, counters, state.warnings}};
  Deployment deployment{data.orders.commands, march, missions, groups, rosters, slots, counters, state.warnings};
  Orders orders{data.orders, march, missions, groups, deployment, state.march, counters, state.warnings};
  Events events{data.events,
                scenario,
                *data.registry,
                data.orders,
                {army, groups, missions, terrain, spawner, counters, state.warnings}};
  Combat combat{data.fights, army, groups, missions, terrain, clock, data.executor, counters};
  Knots knots{data.knots, army, missions, clock, state.warnings};
  Evacuation evacuation{data.refuges, state.map, army, missions, terrain, clock, state.warnings};
};

Simulation::Simulation(Scenario scenario, Execution execution)
    : Simulation(std::move(scenario), execution, Registry::built_in()) {}

Simulation::Simulation(Scenario given, Execution execution, Registry registry, const Navigator* views)
    : data_(std::make_unique<Data>(std::move(given), execution, std::move(registry))) {
  if (views != nullptr) data_->terrain.adopt_views(*views);
  Systems systems(*data_);
  const Scenario& scenario = data_->scenario;
  for (int order = 0; order < std::ssize(scenario.orders); ++order) {
    if (data_->comes_in_time("orders", order, scenario.orders[order].tick))
      data_->orders.schedule(data_->parsed(scenario.orders[order], order));
  }
  for (int event = 0; event < std::ssize(scenario.events); ++event) {
    if (data_->comes_in_time("events", event, scenario.events[event].tick)) systems.events.schedule(event);
  }
  const std::vector<bool> on_nodes = groups_on_nodes(scenario, data_->groups, *data_->registry);
  std::vector<Spawner::Batch> batches;
  for (int index = 0; index < data_->groups.size(); ++index) {
    const Group& group = scenario.groups[index];
    if (!group.members.empty()) continue;
    batches.push_back({"groups." + group.name, index, group.spawn, contingents_of(group), on_nodes[index]});
  }
  systems.spawner.spawn(batches);
  data_->terrain.report(data_->state.tally);
}

Simulation::Simulation(const Simulation& other) : data_(std::make_unique<Data>(*other.data_)) {
  std::vector<std::shared_ptr<const FlowField>*> fields;
  fields.reserve(state().missions.size());
  for (Mission& mission : data_->state.missions) fields.push_back(&mission.field);
  data_->terrain.fork_fields(fields);
}

Simulation& Simulation::operator=(const Simulation& other) {
  Simulation copy(other);
  if (!data_) return *this = std::move(copy);
  // The old models and orders go while their registry lasts.
  const std::shared_ptr<const Registry> former = data_->registry;
  *data_ = std::move(*copy.data_);
  return *this;
}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::give(Order order) {
  // A game may outlast the range of the key, and may name a tick that has passed.
  const int tick = std::max(std::exchange(order.tick, 0), state().tick);
  refuse_any(find_value_faults(
      "order", [&](KeyVisitor& keys) { describe(keys, order, scenario(), NameIndex(scenario().groups), registry()); }));
  refuse_any(lines_of(find_faults(scenario(), order, std::ssize(state().units))));
  order.tick = tick;
  const Systems systems(*data_);
  ParsedOrder accepted = data_->parsed(order, -1);
  for (const int unit : accepted.group < 0 ? order.units : data_->groups.units_under(accepted.group, state().units))
    refuse_any(find_model_faults(systems.army.type_of(unit), order.tactics, registry()));
  systems.deployment.check(accepted);
  accepted.number = data_->history.record(order, data_->scenario.orders);
  data_->orders.schedule(std::move(accepted));
  data_->note_change_by_game();
}

int Simulation::add_unit(const std::string& group, Vec2 position, const std::string& type) {
  Event event;
  event.type = "add_units";
  event.group = group;
  event.unit_type = type;
  event.spawn.positions = {position};
  check(event, "add_unit", scenario());

  const int index = data_->groups.named(group);
  const Command* command = data_->orders.command_of(index);
  const ParsedTactics& tactics = command != nullptr ? command->order->tactics : data_->groups.tactics(index);
  const Contingent contingent = contingent_of(event, scenario().groups[index]);
  const std::vector<UnitType>& types = scenario().unit_types;
  refuse_any(find_model_faults(types[index_named(types, contingent.type)], tactics, registry()));
  const Spawner::Batch batch = {"add_unit", index, event.spawn, {contingent}, tactics.model.on_nodes, false};
  Systems(*data_).spawner.spawn({&batch, 1});
  data_->note_change_by_game();
  return static_cast<int>(state().units.size()) - 1;
}

void Simulation::remove_unit(int unit) {
  if (unit < 0 || unit >= std::ssize(state().units) || !state().units.alive[unit]) {
    throw InputError(
        fmt::format("remove_unit: {} is no living unit; give a number for which state().units.alive is set", unit));
  }
  Systems systems(*data_);
  remove_units({&unit, 1}, systems.army, systems.missions, systems.groups);
  ++systems.counters.removed;
  data_->note_change_by_game();
}

void Simulation::set_terrain(const Rect& rect, Tile tile) {
  Event event;
  event.type = "set_terrain";
  event.rect = rect;
  event.weight = tile.surface >= Surface::wall ? kWallWeight : tile.weight;
  check(event, "set_terrain", scenario());
  data_->terrain.set(rect, event.weight == kWallWeight ? Tile::of_weight(kWallWeight) : tile);
  data_->note_change_by_game();
}

void Simulation::step() { Systems(*data_).step(); }

bool Simulation::finished() const { return data_->settled || state().tick >= scenario().ticks; }
const Scenario& Simulation::scenario() const { return data_->scenario; }
const State& Simulation::state() const { return data_->state; }
const Executor& Simulation::executor() const { return data_->executor; }
const Registry& Simulation::registry() const { return *data_->registry; }

}  // namespace muster
