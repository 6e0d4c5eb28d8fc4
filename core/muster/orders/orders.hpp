#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "muster/orders/deployment.hpp"

namespace muster {

/// The orders to come and those in force. One that has been replaced is freed.
struct OrderBook {
  /// One whose tick has come.
  struct Due {
    std::shared_ptr<const ParsedOrder> order;
    std::vector<int> excused = {};       ///< In rising order: those who have got another order while it was queued.
    std::optional<int> free_since = {};  ///< The tick at which its units had carried out their earlier orders.
  };

  void schedule(ParsedOrder order);
  /// The order that `group`, or a group above it, is under; null for none.
  const Command* command_of(int group) const;
  bool busy(const Groups& groups) const;

  std::deque<std::shared_ptr<const ParsedOrder>> coming;  ///< By tick.
  std::vector<Due> queued;
  /// Those of `queued` that wait for no other. Only they need a look while the army has the revision `queued_at`.
  std::vector<std::size_t> firsts_in_line;
  std::int64_t queued_at = -1;
  std::vector<Command> commands;
  std::vector<int> retired;  ///< The numbers of those that have been replaced, for the history to take.
};

/// Puts orders into force when they are due, and leads their units through marches, plays and stances.
class Orders {
 public:
  Orders(OrderBook& book, const MarchStep& now, Missions& missions, Groups& groups, Deployment& deployment,
         MarchFigures& figures, Counters& counters, Warnings& warnings)
      : book_(book),
        now_(now),
        missions_(missions),
        groups_(groups),
        deployment_(deployment),
        figures_(figures),
        counters_(counters),
        warnings_(warnings) {}

  /// Gives the orders that are due, and slots to whoever needs them. `fighting` is by group.
  void serve(std::span<const std::uint8_t> fighting);
  /// Steers the formations that march or run a play, and the units that make rounds.
  void steer();
  /// `"reassign": "swap"` for units that move freely. The models on nodes make their own exchanges.
  void swap_slots_in_the_way();
  /// For two units that have exchanged their slots.
  void follow_swap(int unit, int other);
  /// Adds this tick to the run's figures.
  void measure();
  /// Ends the orders of the selections that have no units left, and returns their numbers, which will be used again.
  std::vector<int> disband();

 private:
  void give_due_orders();
  bool overlap(int group, int other) const { return groups_.contains(group, other) || groups_.contains(other, group); }
  /// The living units that it is for, in rising order.
  std::vector<int> units_of(const OrderBook::Due& due) const;
  bool must_wait(OrderBook::Due& due, std::span<const int> units) const;
  void clear_queues(const ParsedOrder& order, std::span<const int> units);
  /// The order in force for just these units; null for none.
  const Command* command_for(std::span<const int> units) const;
  void give(std::shared_ptr<const ParsedOrder> order, std::span<const int> units);
  /// Takes the units from their orders, and returns the group or selection that they now form.
  int call_up(const ParsedOrder& order, std::span<const int> units);
  void retire_if(const std::function<bool(const Command&)>& over);
  void update_stances(const Command& command);
  void hold_ground(const Command& command);
  void steer_march(Command& command, Marching& march);
  void run_play(Command& command, Pose before);

  OrderBook& book_;
  const MarchStep& now_;
  Missions& missions_;
  Groups& groups_;
  Deployment& deployment_;
  MarchFigures& figures_;
  Counters& counters_;
  Warnings& warnings_;
};

}  // namespace muster
