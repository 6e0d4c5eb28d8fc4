#include "muster/assignment/cost_profile.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "muster/assignment/parts.hpp"
#include "muster/base/random.hpp"

namespace muster {
namespace {

/// One sample may be off by a third, which matters where the methods are close.
constexpr struct {
  double from = 5.5;
  double to = 10;
} kDoubtfulSteps;
constexpr int kSamplesInDoubt = 3;

/// Evenly spread; each `shift` gives others, while there are any.
std::vector<int> spread_indices(int count, int among, int shift = 0) {
  std::vector<int> indices(count);
  for (int i = 0; i < count; ++i)
    indices[i] = static_cast<int>(std::int64_t{i} * among / count) + shift % (among / count);
  return indices;
}

double mean_path_steps(const Costs& sample, StartSolver paths, const SolverContext& context) {
  AssignmentWork work;
  const SolverContext own = {context.config, context.executor, work};
  std::int64_t budget = std::numeric_limits<std::int64_t>::max();
  // With forbidden pairs, some rows of a sample may be left without a column.
  (sample.may_forbid() ? solve_parts(sample, matchable_parts(sample, own), paths, own) : paths(sample, own))
      ->advance(budget);
  context.work.costs_evaluated += work.costs_evaluated;
  return static_cast<double>(work.costs_evaluated) / sample.rows() / sample.columns();
}

double share_of_free_exchanges(const Costs& sample) {
  const int exchanges = std::min(sample.rows() * sample.rows() / 2, 2000);
  Random random(1);
  int free_exchanges = 0;
  for (int exchange = 0; exchange < exchanges; ++exchange) {
    const int row = random.below(sample.rows() - 1);
    const int column = random.below(sample.columns() - 1);
    const double kept = sample.at(row, column) + sample.at(row + 1, column + 1);
    if (kept != std::floor(kept)) return 0;
    free_exchanges += kept != kForbidden && kept == sample.at(row, column + 1) + sample.at(row + 1, column) ? 1 : 0;
  }
  return free_exchanges > 1 ? static_cast<double>(free_exchanges) / exchanges : 0;
}

}  // namespace

bool has_scattered_ties(const Costs& costs, const SolverContext& context) {
  constexpr int kLeastTies = 3;
  constexpr int kMeanTies = 6;
  constexpr double kNearChance = 0.85;
  const int rows = std::clamp(costs.rows() / 50, 6, 32);
  std::vector<double> scratch(costs.columns());
  std::vector<std::uint8_t> is_best(costs.columns());
  double missed_by_chance = 1;  // The share of columns that would be no row's best, were those drawn at random.
  int all_ties = 0;
  for (const int row : spread_indices(rows, costs.rows())) {
    const std::span values(costs.row(row, scratch.data(), context.executor.simd()), scratch.size());
    context.work.costs_evaluated += costs.columns();
    const double least = std::ranges::min(values);
    int ties = 0;
    for (int column = 0; column < costs.columns(); ++column) {
      const int tie = values[column] == least ? 1 : 0;
      ties += tie;
      is_best[column] |= tie;
    }
    if (ties < kLeastTies) return false;
    all_ties += ties;
    missed_by_chance *= 1 - static_cast<double>(ties) / costs.columns();
  }
  return all_ties >= kMeanTies * rows &&
         static_cast<double>(std::ranges::count(is_best, 1)) >= kNearChance * (1 - missed_by_chance) * costs.columns();
}

CostProfile::CostProfile(const Costs& costs, StartSolver paths, const SolverContext& context) {
  // A tenth of the rows takes about a hundredth of the time.
  const int rows = sample_rows = std::min(costs.rows(), std::clamp(costs.rows() / 10, 16, 256));
  const auto columns =
      static_cast<int>(std::min<std::int64_t>(std::int64_t{rows} * costs.columns() / costs.rows(), 4 * rows));
  const auto sample_at = [&](int shift) {
    return costs.subset(spread_indices(rows, costs.rows(), shift), spread_indices(columns, costs.columns(), shift));
  };
  const Costs sample = sample_at(0);
  path_steps = mean_path_steps(sample, paths, context);
  if (costs.geometric() || rows < 2) return;
  free_exchanges = share_of_free_exchanges(sample);
  if (costs.rows() < 400 || path_steps < kDoubtfulSteps.from || path_steps > kDoubtfulSteps.to) return;
  for (int taken = 1; taken < kSamplesInDoubt; ++taken)
    path_steps += (mean_path_steps(sample_at(3 * taken), paths, context) - path_steps) / (taken + 1);
}

}  // namespace muster
