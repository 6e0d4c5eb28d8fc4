#include <algorithm>
#include <array>

#include "muster/assignment/row_kernels.hpp"
#include "muster/assignment/solver.hpp"

// The algorithms that never take a slot back.
namespace muster {
namespace {

/// The columns that nobody has taken yet.
class FreeColumns {
 public:
  FreeColumns(Costs costs, const SolverContext& context)
      : costs_(std::move(costs)),
        context_(context),
        columns_(first_indices(costs_.columns())),
        closed_(columns_.size()),
        scratch_(columns_.size()) {}

  /// The first of the cheapest; kUnassigned if none is allowed.
  int cheapest_for(int row) {
    const bool simd = context_.executor.simd();
    context_.work.costs_evaluated += costs_.columns();
    const int at = cheapest_column(costs_.row(row, scratch_.data(), simd), closed_.data(), costs_.columns(), simd);
    return at == kUnassigned ? kUnassigned : columns_[at];
  }

  void take(int column) {
    closed_[std::lower_bound(columns_.begin(), columns_.end(), column) - columns_.begin()] = kForbidden;
    if (++taken_ > 32 + costs_.columns() / 8 && !costs_.has_matrix()) drop_taken();
  }

 private:
  void drop_taken() {
    std::vector<int> kept;
    for (int at = 0; at < costs_.columns(); ++at) {
      if (closed_[at] != 0) continue;
      columns_[kept.size()] = columns_[at];
      kept.push_back(at);
    }
    costs_ = costs_.subset(first_indices(costs_.rows()), kept);
    columns_.resize(kept.size());
    closed_.assign(kept.size(), 0);
    taken_ = 0;
  }

  Costs costs_;
  SolverContext context_;
  std::vector<int> columns_;  ///< What the columns of `costs_` were at first.
  std::vector<double> closed_;
  std::vector<double> scratch_;
  int taken_ = 0;
};

std::vector<int> choose_in_turn(const Costs& costs, const std::vector<int>& turns, const SolverContext& context) {
  std::vector<int> column_of(costs.rows(), kUnassigned);
  FreeColumns free(costs, context);
  for (const int row : turns) {
    column_of[row] = free.cheapest_for(row);
    if (column_of[row] != kUnassigned) free.take(column_of[row]);
  }
  return column_of;
}

/// Costs are counted from `floor`, since a negative one would turn its term round.
double ease_of(std::span<const double> costs, double limit, double floor) {
  const auto term = [&](double cost) { return static_cast<double>(cost < limit) / (1 + (cost - floor)); };
  std::array<double, 4> sums{};
  std::size_t j = 0;
  for (; j + sums.size() <= costs.size(); j += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += term(costs[j + k]);
  }
  for (; j < costs.size(); ++j) sums[0] += term(costs[j]);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

std::vector<int> match_in_order(const Costs& costs, const SolverContext& context) {
  std::vector<int> column_of(costs.rows(), kUnassigned);
  for (int row = 0; row < std::min(costs.rows(), costs.columns()); ++row) {
    ++context.work.costs_evaluated;
    if (costs.at(row, row) != kForbidden) column_of[row] = row;
  }
  return column_of;
}

std::vector<int> match_greedily(const Costs& costs, const SolverContext& context) {
  return choose_in_turn(costs, first_indices(costs.rows()), context);
}

std::vector<int> match_by_ease(const Costs& costs, const SolverContext& context) {
  std::vector<double> ease(costs.rows());
  context.executor.for_chunks(ease.size(), 256, [&](std::size_t begin, std::size_t end) {
    std::vector<double> scratch(costs.columns());
    for (std::size_t row = begin; row < end; ++row) {
      const double* row_costs = costs.row(static_cast<int>(row), scratch.data(), context.executor.simd());
      ease[row] = ease_of({row_costs, scratch.size()}, context.config.ease_limit.value_or(kForbidden), costs.floor());
    }
  });
  context.work.costs_evaluated += static_cast<std::int64_t>(costs.rows()) * costs.columns();
  std::vector<int> turns = first_indices(costs.rows());
  std::stable_sort(turns.begin(), turns.end(), [&](int a, int b) { return ease[a] < ease[b]; });
  return choose_in_turn(costs, turns, context);
}

// A row and a column that are each other's cheapest would be paired before any rival pair. Following "cheapest" from
// any row leads to two such, so the pairs need never be sorted.
std::vector<int> match_cheapest_pairs(const Costs& costs, const SolverContext& context) {
  std::vector<int> column_of(costs.rows(), kUnassigned);
  FreeColumns columns(costs, context);
  FreeColumns rows(costs.transposed(), context);
  std::vector<int> chain;  // A row, its cheapest column, that column's cheapest row, and so on.
  for (int first = 0; first < costs.rows(); ++first) {
    if (column_of[first] == kUnassigned) chain.push_back(first);
    while (!chain.empty()) {
      const bool at_row = chain.size() % 2 == 1;
      const int last = chain.back();
      const int next = (at_row ? columns : rows).cheapest_for(last);
      if (next == kUnassigned) {
        chain.pop_back();
      } else if (chain.size() < 2 || next != chain[chain.size() - 2]) {
        chain.push_back(next);
      } else {
        const int row = at_row ? last : next;
        column_of[row] = at_row ? next : last;
        rows.take(row);
        columns.take(column_of[row]);
        chain.resize(chain.size() - 2);
      }
    }
  }
  return column_of;
}

}  // namespace muster
