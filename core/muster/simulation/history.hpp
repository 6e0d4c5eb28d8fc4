#pragma once

#include <deque>
#include <span>

#include "muster/simulation/scenario.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// Keeps the records of a run from growing for as long as a game lasts. All that a scenario causes by itself is kept.
class History {
 public:
  explicit History(std::ptrdiff_t scripted_orders) : scripted_(scripted_orders) {}

  /// From now on only the latest plans, terrain changes and warnings are kept.
  void start_forgetting() { forgets_ = true; }
  /// Adds an order of the game's to the scenario's, and returns its number.
  int record(const Order& order, std::vector<Order>& orders);
  /// These orders are over.
  void retire(std::span<const int> numbers);
  /// Call before a step, when the observers have seen the last.
  void tidy(State& state);

 private:
  std::ptrdiff_t scripted_;  ///< How many orders the scenario came with.
  std::deque<int> retired_;  ///< Of the game's orders, oldest first.
  bool forgets_ = false;
  std::size_t plans_tidied_ = 0;
};

}  // namespace muster
