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

/// Adds up the plans as they are made, and finds the optimum for those of an inexact algorithm.
class PlanObserver {
 public:
  /// Call after each step.
  void observe(const State& state, const Executor& executor);
  PlanTotals finish(const State& state, const Executor& executor) const;

 private:
  void add(const Plan& plan, const Executor& executor);
  PlanTotals totals() const;

  PlanTotals totals_;
  std::size_t plans_seen_ = 0;
  double excess_ = 0;
  std::optional<double> optimum_ = 0;  ///< Of all plans; nothing once one is unknown.
};

}  // namespace muster
