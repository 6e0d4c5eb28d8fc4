#include "muster/metrics/plan_totals.hpp"

#include <algorithm>
#include <map>

#include "muster/metrics/crossings.hpp"

namespace muster {

PlanTotals total_of(std::span<const Plan> plans, const Executor& executor) {
  struct Lines {
    std::vector<Vec2> starts, slots;
  };
  // Lines can only cross those drawn for the same order at the same tick.
  std::map<std::pair<int, int>, Lines> drawn;
  PlanTotals totals;
  for (const Plan& plan : plans) {
    totals.cost += plan.cost;
    totals.unplaced += plan.unplaced;
    totals.moved_slots += plan.moved_slots;
    Lines& lines = drawn[{plan.order, plan.tick}];
    for (std::size_t row = 0; row < plan.starts.size(); ++row) {
      const double trip = distance(plan.starts[row], plan.slots[row]);
      totals.distance += trip;
      totals.longest = std::max(totals.longest, trip);
      lines.starts.push_back(plan.starts[row]);
      lines.slots.push_back(plan.slots[row]);
    }
  }
  for (const auto& [when, lines] : drawn) totals.crossings += count_line_crossings(lines.starts, lines.slots, executor);
  return totals;
}

}  // namespace muster
