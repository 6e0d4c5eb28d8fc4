#include "muster/assignment/dense_search.hpp"

#include <algorithm>

#include "muster/assignment/row_kernels.hpp"

namespace muster {
namespace {

Costs stored_if_faster(const Costs& costs, const SolverContext& context) {
  // Beyond the caches, a row of plain distances is computed sooner than fetched.
  constexpr double kCachedMegabytes = 48;
  const double megabytes = matrix_megabytes(costs.rows(), costs.columns());
  const bool store =
      megabytes <= context.config.matrix_limit_mb && (megabytes <= kCachedMegabytes || !costs.geometric());
  return store ? costs.stored(context.executor) : costs;
}

}  // namespace

DenseSearch::DenseSearch(const Costs& costs, const SolverContext& context)
    : costs_(stored_if_faster(costs, context)),
      context_(context),
      prices_(costs.columns()),
      open_prices_(costs.columns()),
      taken_(costs.columns() + kColumnChunk),
      reach_(taken_.size(), kForbidden),
      chunk_minima_(taken_.size() / kColumnChunk * kWidestVector),
      scratch_(costs.columns()),
      row_of_(costs.columns(), kUnassigned),
      column_of_(costs.rows(), kUnassigned) {}

const double* DenseSearch::read_row(int row) {
  context_.work.costs_evaluated += costs_.columns();
  return costs_.row(row, scratch_.data(), context_.executor.simd());
}

const DenseSearch::Step& DenseSearch::step(int row, double base, double good_enough) {
  const int column = relax_columns({read_row(row), open_prices_.data(), taken_.data(), reach_.data(),
                                    chunk_minima_.data(), costs_.columns(), base, good_enough},
                                   context_.executor.simd());
  if (column == kUnassigned) return steps_.emplace_back(Step{row, base, column, kForbidden});
  steps_.push_back({row, base, column, reach_[column]});
  reach_[column] = open_prices_[column] = kForbidden;
  return steps_.back();
}

void DenseSearch::augment() {
  ++context_.work.augmentations;
  taken_[steps_.back().column] = kForbidden;
  // One walk back over the steps finds who reached each column of the path, so the searches need not note it.
  for (std::size_t end = steps_.size(); end > 0;) {
    const Step& arrival = steps_[end - 1];
    const int column = arrival.column;
    std::size_t from = end - 1;
    while (from > 0 && costs_.at(steps_[from].row, column) + prices_[column] + steps_[from].base != arrival.reach) {
      --from;
    }
    row_of_[column] = steps_[from].row;
    column_of_[steps_[from].row] = column;
    end = from;
  }
}

void DenseSearch::end_search() {
  for (const Step& step : steps_) {
    if (step.column != kUnassigned) open_prices_[step.column] = prices_[step.column];
  }
  steps_.clear();
  std::fill(reach_.begin(), reach_.end(), kForbidden);
}

double augment_by_cheap_pairs(DenseSearch& search, int row, double good_enough) {
  while (row != kUnassigned) {
    const DenseSearch::Step& step = search.step(row, 0, good_enough);
    if (step.column == kUnassigned) return kForbidden;
    good_enough = std::max(good_enough, step.reach);
    row = search.row_of(step.column);
  }
  search.augment();
  return good_enough;
}

}  // namespace muster
