#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "muster/base/executor.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// What the assignments promised, before anybody moved.
struct PlanTotals {
  double distance = 0;
  double longest = 0;
  double cost = 0;
  std::int64_t crossings = 0;
  std::int64_t unplaced = 0;
  std::int64_t moved_slots = 0;
  std::int64_t role_mismatches = 0;
  int longest_delay = 0;
  std::optional<double> gap;  ///< The cost above the optimum, as a share of it.
};

PlanTotals total_of(std::span<const Plan> plans, const Executor& executor);

}  // namespace muster
