#pragma once

#include <deque>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "muster/orders/command.hpp"
#include "muster/orders/unyielding.hpp"

namespace muster {

/// The orders to come and those in force. One that has been replaced is freed.
class Orders {
 public:
  Orders(OrderSystems systems, Terrain& terrain, Counters& counters, MarchFigures& figures)
      : systems_(std::move(systems)), terrain_(terrain), counters_(counters), figures_(figures) {}
  Orders(const Orders&) = delete;
  Orders& operator=(const Orders&) = delete;

  /// Throws the InputError that serving it now would: too few slots for its squads, or costs over the memory limit.
  void check(const ParsedOrder& order) const;
  void schedule(ParsedOrder order);
  /// Gives the orders that are due, and slots to whoever needs them. `fighting` is by group.
  void serve(std::span<const std::uint8_t> fighting);
  /// After a change of terrain: moves the slots that it spoils, and reroutes marches.
  void refit();
  /// Steers the formations that march or run a play.
  void steer();
  /// Adds this tick to the run's figures.
  void measure();
  void swap_slots_in_the_way();
  /// For two units whose model has exchanged their slots.
  void follow_swap(int unit, int other) {
    systems_.army.follow_swap(unit, other);
    for (Command& command : commands_) command.follow_swap(unit, other);
  }
  /// The numbers of the orders that have been replaced since the last call.
  std::vector<int> take_retired() { return std::exchange(retired_, {}); }

  /// The order that `group`, or a group above it, is under; null for none.
  const Command* command_of(int group) const;
  bool busy() const;

 private:
  void give_due_orders();
  bool bar_cells(Command& command, const Unyielding& unyielding);
  std::vector<int> redraw_footprints();
  void route_round_others();
  bool repeats(const ParsedOrder& order) const;
  void give(std::unique_ptr<const ParsedOrder> order);
  bool overlap(int group, int other) const;
  /// By unit: whether it is about to get a slot.
  std::vector<bool> on_the_move(const std::vector<Command*>& leaving) const;
  /// What new slots must keep clear of. The units of `leaving` are about to get slots, so their spots are free.
  std::vector<Disc> taken_ground(const std::vector<Command*>& leaving) const;

  OrderSystems systems_;
  Terrain& terrain_;
  Counters& counters_;
  MarchFigures& figures_;
  std::deque<std::unique_ptr<const ParsedOrder>> coming_;  ///< By tick.
  std::vector<Command> commands_;
  std::vector<int> retired_;
};

}  // namespace muster
