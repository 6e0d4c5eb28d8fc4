#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "muster/base/vec2.hpp"

namespace muster {

/// One assignment of units to slots, as it was made.
struct Plan {
  int order = 0;           ///< Counts the plans of a run: its index in `State::plans`, until old ones are forgotten.
  int tick = 0;            ///< When the units got their slots.
  int scenario_order = 0;  ///< The index, in `Scenario::orders`, of the order that it serves.
  int group = 0;           ///< -1 for a selection.
  std::vector<int> units;  ///< Those that got a slot.
  std::vector<Vec2> starts;
  std::vector<Vec2> slots;
  double cost = 0;
  std::optional<double> optimum;  ///< The least possible `cost`, where it is known without solving again.
  int delay_ticks = 0;            ///< From the order to its slots, under a budget of work.
  int unplaced = 0;
  int moved_slots = 0;
  int role_mismatches = 0;
  /// After an inexact algorithm: solves the same problem exactly, for whoever wants the optimum and will pay for it.
  /// The next step clears it, since it holds the costs; keep a copy to call it later.
  std::function<std::optional<double>()> find_optimum = {};
  double shortfall =
      0;  ///< To the order's goal from where these slots are: a waypoint, or the nearest ground in reach.
  std::vector<int> left_out = {};  ///< The units that got no slot.
};

}  // namespace muster
