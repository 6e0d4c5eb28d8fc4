#pragma once

#include <memory>

#include "muster/base/executor.hpp"
#include "muster/simulation/scenario.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

class Simulation {
 public:
  /// Spawns the units. Throws InputError if the scenario cannot run.
  explicit Simulation(Scenario scenario, Execution execution = {});
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Adds an order to the scenario's, as a player would in mid-run. If its tick has passed, the next step serves it.
  /// Its tactics are its own: copy them from the group to keep those. Throws InputError if it is faulty.
  void give(Order order);

  /// Serves the events and orders due at this tick, then moves every unit.
  void step();
  /// Whether the ticks have run out or, with `stop` "settled", nothing more will happen.
  bool finished() const;

  const Scenario& scenario() const;
  const State& state() const;
  const Executor& executor() const;

 private:
  struct Systems;
  std::unique_ptr<Systems> systems_;
};

}  // namespace muster
