#pragma once

#include <concepts>
#include <memory>
#include <string>

#include "muster/base/executor.hpp"
#include "muster/simulation/scenario.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

class Navigator;

/// A value: a copy goes on to the same bits as the original, apart from it and on any thread.
class Simulation {
 public:
  /// Spawns the units. Throws InputError if the scenario cannot run.
  explicit Simulation(Scenario scenario, Execution execution = {});
  /// With the methods and metrics of `registry`, of which it keeps a copy.
  /// `views`, if given, has made views of this scenario's map, which are then not built again.
  Simulation(Scenario given, Execution execution, Registry registry, const Navigator* views = nullptr);
  template <std::same_as<Registry> Given>  // So that `Simulation(scenario, {})` still means an Execution.
  Simulation(Scenario scenario, const Given& registry) : Simulation(std::move(scenario), {}, registry) {}
  /// Throws std::logic_error if a registered movement model has begun and has no `clone`.
  Simulation(const Simulation& other);
  /// References to `state()` and `scenario()` stay valid.
  Simulation& operator=(const Simulation& other);
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  // What a game does between steps, at any tick. Each throws InputError for a faulty argument, and then changes
  // nothing.

  /// Adds an order to the scenario's, as a player would. If its tick has passed, the next step serves it. Its tactics
  /// are its own: copy them from the group to keep those. Its place in `scenario().orders` is used again once 1,024
  /// more have been replaced after it. Units of a selection that are no longer alive are passed over.
  void give(Order order);
  /// Returns the number of the new unit, which stands at `position` or, if a wall or a unit is there, on the nearest
  /// free ground. It joins the order of its group at the next step. `type` is by default the group's.
  int add_unit(const std::string& group, Vec2 position, const std::string& type = {});
  /// Its number is never used again.
  void remove_unit(int unit);
  /// From the next step on. Cells that close under units wait until these have walked out.
  void set_terrain(const Rect& rect, Tile tile);

  /// Serves the events and orders due at this tick, then moves every unit.
  void step();
  /// Whether the ticks have run out or, with `stop` "settled", nothing more will happen.
  bool finished() const;

  const Scenario& scenario() const;
  const State& state() const;
  const Executor& executor() const;
  const Registry& registry() const;

 private:
  struct Data;
  struct Systems;
  std::unique_ptr<Data> data_;
};

}  // namespace muster
