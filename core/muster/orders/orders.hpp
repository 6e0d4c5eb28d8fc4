#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "muster/orders/deployment.hpp"

namespace muster {

/// The orders to come and those in force. One that has been replaced is freed.
struct OrderBook {
  void schedule(ParsedOrder order);
  /// The order that `group`, or a group above it, is under; null for none.
  const Command* command_of(int group) const;
  bool busy(const Groups& groups) const;

  std::deque<std::shared_ptr<const ParsedOrder>> coming;  ///< By tick.
  std::vector<Command> commands;
  std::vector<int> retired;  ///< The numbers of those that have been replaced, for the history to take.
};

/// Puts orders into force when they are due, and leads their units through marches, plays and stances.
class Orders {
 public:
  Orders(OrderBook& book, const MarchStep& now, Groups& groups, Deployment& deployment, MarchFigures& figures,
         Counters& counters, Warnings& warnings)
      : book_(book),
        now_(now),
        groups_(groups),
        deployment_(deployment),
        figures_(figures),
        counters_(counters),
        warnings_(warnings) {}

  /// Gives the orders that are due, and slots to whoever needs them. `fighting` is by group.
  void serve(std::span<const std::uint8_t> fighting);
  /// Steers the formations that march or run a play.
  void steer();
  /// `"reassign": "swap"` for units that move freely. The models on nodes make their own exchanges.
  void swap_slots_in_the_way();
  /// For two units that have exchanged their slots.
  void follow_swap(int unit, int other);
  /// Adds this tick to the run's figures.
  void measure();

 private:
  void give_due_orders();
  bool overlap(int group, int other) const { return groups_.contains(group, other) || groups_.contains(other, group); }
  bool repeats(const ParsedOrder& order) const;
  void give(std::shared_ptr<const ParsedOrder> order);
  void update_stances(const Command& command);
  void hold_ground(const Command& command);
  void steer_march(Command& command, Marching& march);
  void run_play(Command& command, Pose before);

  OrderBook& book_;
  const MarchStep& now_;
  Groups& groups_;
  Deployment& deployment_;
  MarchFigures& figures_;
  Counters& counters_;
  Warnings& warnings_;
};

}  // namespace muster
