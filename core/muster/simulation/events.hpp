#pragma once

#include <deque>
#include <string>

#include "muster/orders/orders.hpp"
#include "muster/simulation/scenario.hpp"
#include "muster/simulation/spawning.hpp"

namespace muster {

/// By group, whether its new units start on nodes: its own model, or that of its first order, steps from cell to cell.
std::vector<bool> groups_on_nodes(const Scenario& scenario, const Groups& groups, const Methods& methods);

/// The scenario's timed events.
class Events {
 public:
  /// What events change.
  struct Targets {
    Army& army;
    Groups& groups;
    Missions& missions;
    Terrain& terrain;
    Spawner& spawner;
    Counters& counters;
    Warnings& warnings;
  };

  /// Indices into the scenario's events, by tick.
  using Queue = std::deque<int>;

  Events(Queue& coming, const Scenario& scenario, const Methods& methods, const OrderBook& orders, Targets targets)
      : coming_(coming), scenario_(scenario), methods_(methods), orders_(orders), targets_(targets) {}

  /// Puts one of the scenario's events among those to come.
  void schedule(int event);
  /// Carries out those that are due.
  void serve(int tick);
  bool busy() const { return !coming_.empty(); }

 private:
  void add_units(const Event& event, const std::string& path);
  void remove_units(const Event& event, const std::string& path);

  Queue& coming_;
  const Scenario& scenario_;
  const Methods& methods_;
  const OrderBook& orders_;
  Targets targets_;
};

}  // namespace muster
