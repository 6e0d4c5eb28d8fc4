#include "muster/metrics/plan_totals.hpp"

#include <algorithm>

#include "muster/metrics/crossings.hpp"

namespace muster {

// Plans wait for the end of the run, unless the state is about to let go of their costs, or might forget them.
void PlanObserver::observe(const State& state, const Executor& executor) {
  const std::span<const Plan> fresh = state.plans_after(plans_seen_);
  if (fresh.size() < State::kPlansKept / 2 &&
      std::ranges::none_of(fresh, [](const Plan& plan) { return bool{plan.find_optimum}; }))
    return;
  for (const Plan& plan : fresh) add(plan, executor);
  plans_seen_ = state.plans_made();
}

PlanTotals PlanObserver::finish(const State& state, const Executor& executor) const {
  PlanObserver all = *this;
  for (const Plan& plan : state.plans_after(plans_seen_)) all.add(plan, executor);
  return all.totals();
}

void PlanObserver::add(const Plan& plan, const Executor& executor) {
  ++plans_seen_;
  totals_.cost += plan.cost;
  totals_.unplaced += plan.unplaced;
  totals_.moved_slots += plan.moved_slots;
  totals_.role_mismatches += plan.role_mismatches;
  totals_.longest_delay = std::max(totals_.longest_delay, plan.delay_ticks);
  totals_.crossings += count_line_crossings(plan.starts, plan.slots, executor);
  for (std::size_t row = 0; row < plan.starts.size(); ++row) {
    const double trip = distance(plan.starts[row], plan.slots[row]);
    totals_.distance += trip;
    totals_.longest = std::max(totals_.longest, trip);
  }
  if (!optimum_) return;
  const std::optional<double> optimum = plan.find_optimum ? plan.find_optimum() : plan.optimum;
  excess_ += plan.cost - optimum.value_or(0);
  optimum_ = optimum ? std::optional(*optimum_ + *optimum) : std::nullopt;
}

PlanTotals PlanObserver::totals() const {
  PlanTotals found = totals_;
  if (!optimum_ || plans_seen_ == 0) return found;
  // Two optimal assignments can differ in the rounding of their sums.
  if (std::abs(excess_) <= 1e-12 * std::abs(*optimum_)) {
    found.gap = 0;
  } else if (*optimum_ != 0) {
    found.gap = excess_ / std::abs(*optimum_);
  }
  return found;
}

}  // namespace muster
