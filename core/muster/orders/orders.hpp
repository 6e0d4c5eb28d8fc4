#pragma once

#include <vector>

#include "muster/orders/command.hpp"

namespace muster {

/// The scenario's orders: those to come and those in force.
class Orders {
 public:
  explicit Orders(Context& context);

  /// Puts one of the scenario's orders among those to come.
  void schedule(int order);
  /// Gives the orders that are due, and slots to whoever needs them. Returns the milliseconds spent on figures for
  /// the metrics, which are no part of the tick's cost.
  double serve();
  /// After a change of terrain has been scheduled: moves the slots that it spoils, and reroutes marches.
  void refit();
  /// Leads the formations that march or run a play.
  void steer();
  /// Adds this tick to the run's figures.
  void measure();
  void swap_slots_in_the_way();

  /// The order that `group`, or a group above it, is under; null for none.
  const Command* command_of(int group) const;
  bool busy() const;

 private:
  void give_due_orders();
  void keep_strangers_out();
  void give(int order);
  bool overlap(int group, int other) const;
  /// What new slots must keep clear of. The units of `leaving` are about to get slots, so their spots are free.
  std::vector<Disc> taken_ground(const std::vector<Command*>& leaving) const;

  Context& context_;
  std::vector<int> coming_;  ///< Indices into the scenario's orders, by tick.
  std::vector<Command> commands_;
};

}  // namespace muster
