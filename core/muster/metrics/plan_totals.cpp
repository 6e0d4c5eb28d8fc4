#include "muster/metrics/plan_totals.hpp"

#include <algorithm>

#include "muster/metrics/crossings.hpp"

namespace muster {
namespace {

std::optional<double> gap_to_optimum(std::span<const Plan> plans) {
  double excess = 0;
  double optimum = 0;
  for (const Plan& plan : plans) {
    if (!plan.optimum) return {};
    excess += plan.cost - *plan.optimum;
    optimum += *plan.optimum;
  }
  // Two optimal assignments can differ in the rounding of their sums.
  if (!plans.empty() && std::abs(excess) <= 1e-12 * std::abs(optimum)) return 0;
  if (optimum == 0) return {};
  return excess / std::abs(optimum);
}

}  // namespace

PlanTotals total_of(std::span<const Plan> plans, const Executor& executor) {
  PlanTotals totals;
  for (const Plan& plan : plans) {
    totals.cost += plan.cost;
    totals.unplaced += plan.unplaced;
    totals.moved_slots += plan.moved_slots;
    totals.role_mismatches += plan.role_mismatches;
    totals.longest_delay = std::max(totals.longest_delay, plan.delay_ticks);
    totals.crossings += count_line_crossings(plan.starts, plan.slots, executor);
    for (std::size_t row = 0; row < plan.starts.size(); ++row) {
      const double trip = distance(plan.starts[row], plan.slots[row]);
      totals.distance += trip;
      totals.longest = std::max(totals.longest, trip);
    }
  }
  totals.gap = gap_to_optimum(plans);
  return totals;
}

}  // namespace muster
