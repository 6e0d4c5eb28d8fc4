#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "muster/metrics/journeys.hpp"
#include "muster/metrics/metrics.hpp"
#include "muster/metrics/overlap.hpp"
#include "muster/metrics/plan_totals.hpp"
#include "muster/metrics/responses.hpp"

namespace muster {

/// All that the observers found in a run. Each metric is read off this.
struct Findings {
  const Scenario& scenario;
  const State& state;
  const Counters& tally;
  PlanTotals plans;
  Arrivals arrivals;
  std::optional<std::int64_t> settle_tick;
  std::optional<double> settle_time;
  std::int64_t violations;
  double distance;
  double travel_cost;
  double degrees_turned;
  PathCrossings path_crossings;
  Overlap overlap;
  double wall_penetration;
  Responses responses;
  double bystander_push;
  std::optional<double> order_delay;
  std::uint64_t state_hash;
  std::optional<double> tick_p99_ms;
  std::optional<double> tick_max_ms;
  double metrics_ms;
};

/// One value for each row of `metric_table()`.
std::vector<MetricValue> metric_values(const Findings& findings);

}  // namespace muster
