#include "muster/simulation/simulation.hpp"

#include "muster/base/stopwatch.hpp"
#include "muster/combat/combat.hpp"
#include "muster/motion/motion.hpp"
#include "muster/simulation/events.hpp"
#include "muster/simulation/spawning.hpp"

namespace muster {
namespace {

void refuse_any(const std::vector<std::string>& faults) {
  std::string message;
  for (const std::string& fault : faults) message.append(message.empty() ? "" : "\n").append(fault);
  if (!message.empty()) throw InputError(message);
}

Scenario checked(Scenario scenario) {
  if (scenario.map.width() == 0 || scenario.map.height() == 0) throw InputError("map: it has no cells; give it a size");
  refuse_any(find_faults(scenario));
  return scenario;
}

}  // namespace

struct Simulation::Systems {
  Systems(Scenario scenario, Execution execution)
      : context(checked(std::move(scenario)), execution), orders(context), events(context, orders), combat(context) {
    const std::vector<Group>& groups = context.scenario.groups;
    Spawner spawner(context);
    for (const Group& group : groups) spawner.reserve(group);
    for (int index = 0; index < std::ssize(groups); ++index) {
      const Group& group = groups[index];
      if (group.members.empty()) spawner.spawn("groups." + group.name, index, group.spawn, contingents_of(group));
    }
  }

  void step() {
    State& state = context.state;
    const Stopwatch tick;
    context.clear_leads();
    events.serve();
    const double untimed_ms = orders.serve();
    orders.steer();
    combat.fight();
    events.evacuate();
    orders.swap_slots_in_the_way();
    move_units();
    ++state.tick;
    settled = context.scenario.stop == "settled" && !pending() && all_at_rest();
    state.tally.last_tick_ms = tick.elapsed_ms() - untimed_ms;
    orders.measure();
  }

  void move_units() {
    State& state = context.state;
    Counters& tally = state.tally;
    const double searched_before = tally.motion.navigation_ms;
    const Stopwatch moving;
    motion.move({state.units, state.missions, context.executor, tally.motion, state.tick, context.scenario.dt,
                 context.scenario.arrival_radius, state.revision});
    const double searching = tally.motion.navigation_ms - searched_before;
    tally.movement_ms += moving.elapsed_ms() - searching;
    tally.navigation_ms += searching;
  }

  bool pending() const { return events.busy() || orders.busy() || combat.busy() || !combat.has_just_looked(); }

  /// Starts at the unit that was not at rest last time, so it costs next to nothing while anyone is on the way.
  bool all_at_rest() {
    const Units& units = context.state.units;
    for (std::size_t seen = 0; seen < units.size(); ++seen, restless = (restless + 1) % units.size()) {
      if (!units.alive[restless]) continue;
      const bool has_far_to_go = units.has_slot[restless] && !context.stranded[restless] &&
                                 !units.arrived(restless, context.scenario.arrival_radius);
      if (has_far_to_go || units.velocity[restless] != Vec2{}) return false;
    }
    return true;
  }

  Context context;
  Orders orders;
  Events events;
  Combat combat;
  Motion motion;
  std::size_t restless = 0;
  bool settled = false;
};

Simulation::Simulation(Scenario scenario, Execution execution)
    : systems_(std::make_unique<Systems>(std::move(scenario), execution)) {}
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::give(Order order) {
  refuse_any(find_faults(scenario(), order));
  order.tick = std::max(order.tick, state().tick);
  systems_->orders.schedule(systems_->context.add_order(std::move(order)));
  systems_->settled = false;
}

void Simulation::step() { systems_->step(); }
bool Simulation::finished() const { return systems_->settled || state().tick >= scenario().ticks; }

const Scenario& Simulation::scenario() const { return systems_->context.scenario; }
const State& Simulation::state() const { return systems_->context.state; }
const Executor& Simulation::executor() const { return systems_->context.executor; }

}  // namespace muster
