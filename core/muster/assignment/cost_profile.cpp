#include "muster/assignment/cost_profile.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "muster/assignment/parts.hpp"
#include "muster/base/random.hpp"

namespace muster {
namespace {

constexpr int kSampleRows = 80;

std::vector<int> spread_indices(int count, int among) {
  std::vector<int> indices(count);
  for (int i = 0; i < count; ++i) indices[i] = static_cast<int>(std::int64_t{i} * among / count);
  return indices;
}

double mean_path_steps(const Costs& sample, const SolverContext& context) {
  AssignmentWork work;
  const SolverContext own = {context.config, context.executor, work};
  std::int64_t budget = std::numeric_limits<std::int64_t>::max();
  // With forbidden pairs, some rows of a sample may be left without a column.
  (sample.may_forbid() ? solve_parts(sample, matchable_parts(sample, own), start_hungarian, own)
                       : start_hungarian(sample, own))
      ->advance(budget);
  context.work.costs_evaluated += work.costs_evaluated;
  return static_cast<double>(work.costs_evaluated) / sample.rows() / sample.columns();
}

double mean_tied_best(const Costs& costs, const SolverContext& context) {
  constexpr int kRows = 4;
  std::vector<double> scratch(costs.columns());
  std::ptrdiff_t tied = 0;
  for (const int row : spread_indices(kRows, costs.rows())) {
    const std::span values(costs.row(row, scratch.data(), context.executor.simd()), scratch.size());
    tied += std::ranges::count(values, std::ranges::min(values));
    context.work.costs_evaluated += costs.columns();
  }
  return static_cast<double>(tied) / kRows;
}

bool is_coarse(const Costs& sample) {
  constexpr int kExchanges = 2000;
  Random random(1);
  int free_exchanges = 0;
  for (int exchange = 0; exchange < kExchanges; ++exchange) {
    const int row = random.below(sample.rows() - 1);
    const int column = random.below(sample.columns() - 1);
    const double kept = sample.at(row, column) + sample.at(row + 1, column + 1);
    if (kept != std::floor(kept)) return false;
    free_exchanges += kept != kForbidden && kept == sample.at(row, column + 1) + sample.at(row + 1, column) ? 1 : 0;
  }
  return free_exchanges > 1;
}

}  // namespace

CostProfile::CostProfile(const Costs& costs, const SolverContext& context) {
  const int rows = std::min(costs.rows(), kSampleRows);
  const auto columns =
      static_cast<int>(std::min<std::int64_t>(std::int64_t{rows} * costs.columns() / costs.rows(), 4 * rows));
  const Costs sample = costs.subset(spread_indices(rows, costs.rows()), spread_indices(columns, costs.columns()));
  path_steps = mean_path_steps(sample, context);
  if (costs.geometric() || rows < 2) return;
  tied_best = mean_tied_best(costs, context);
  coarse = is_coarse(sample);
}

}  // namespace muster
