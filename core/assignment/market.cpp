#include "muster/assignment/market.hpp"

#include "muster/assignment/row_kernels.hpp"

namespace muster {
namespace {

/// Above every value, yet safe to multiply by a distance.
constexpr double kAnyValue = 1e200;

Shortlist empty_shortlist() {
  Shortlist list{{}, -kForbidden, {}, 0};
  list.costs.fill(kForbidden);
  return list;
}

}  // namespace

Market::Market(const Costs& costs, std::vector<double> first_prices, const SolverContext& context)
    : prices(std::move(first_prices)),
      row_of(costs.columns(), kUnassigned),
      column_of(costs.columns(), kUnassigned),
      costs_(costs),
      context_(context),
      lists_(costs.rows(), empty_shortlist()),
      offers_(costs.columns()) {
  prices.resize(costs.columns() + PriceTree::kLeafColumns, kForbidden);
  if (costs.geometric()) {
    tree_.emplace(costs).fit(prices);
    node_scratch_.resize(2 * (tree_->levels().front().size() + 1) * PriceTree::kFanOut);
  } else {
    row_scratch_.resize(costs.columns());
  }
}

void Market::suggest(int row, int column) {
  lists_[row].columns[0] = column;
  lists_[row].costs[0] = costs_.at(row, column);
}

const Offers& Market::collect(int row, double limit) {
  const bool simd = context_.executor.simd();
  limit = std::min(limit, kAnyValue);
  if (!tree_) {
    collect_offers(costs_.row(row, row_scratch_.data(), simd), prices.data(), costs_.columns(), limit, offers_, simd);
    context_.work.costs_evaluated += costs_.columns();
    return offers_;
  }
  // Planes left behind by rising prices rule out less and less. This spends a fixed share of the time on them.
  if (read_since_fit_ > 64 * costs_.columns()) {
    tree_->fit(prices);
    read_since_fit_ = 0;
  }
  const Costs::Points& rows = costs_.row_points();
  const int read = collect_offers(
      *tree_, {rows.at(row), rows.pace_at(row), costs_.measure(), prices.data(), limit, node_scratch_.data()}, offers_,
      simd);
  read_since_fit_ += read;
  context_.work.costs_evaluated += read;
  return offers_;
}

void Market::list_collected(int row, double limit) {
  Shortlist& list = lists_[row];
  const bool whole_row = offers_.count == costs_.columns() || limit >= kAnyValue;
  if (whole_row) limit = *std::max_element(offers_.values.begin(), offers_.values.begin() + offers_.count);
  const bool all_listed = whole_row && offers_.count <= Shortlist::kLength;
  list.rest = keep_best_offers(offers_, Shortlist::kLength, limit, context_.executor.simd());
  double best = kForbidden;
  for (int k = 0; k < Shortlist::kLength; ++k) {
    const bool listed = k < offers_.count;
    list.costs[k] = listed ? offers_.costs[k] : kForbidden;
    list.columns[k] = static_cast<int>(offers_.columns[listed ? k : 0]);
    best = std::min(best, offers_.values[listed ? k : 0]);
  }
  const double depth = (list.rest - best) * (1.2 * Shortlist::kLength) / (offers_.count + 2);
  list.depth = static_cast<float>(std::min(depth, 1e38));
  if (all_listed) list.rest = kForbidden;
  last_listed_ = row;
}

void Market::renew(int row, double known_value, double least_depth) {
  // Rows are in spatial order or in none, and either way the last one listed is as good a guide as any.
  const Shortlist& guide = lists_[last_listed_];
  const Shortlist& list = lists_[row];
  if (list.rest == -kForbidden && tree_) {
    for (const int column : guide.columns) known_value = std::min(known_value, costs_.at(row, column) + prices[column]);
  } else if (list.rest == -kForbidden) {
    const bool simd = context_.executor.simd();
    const double* costs = costs_.row(row, row_scratch_.data(), simd);
    const int column = cheapest_column(costs, prices.data(), costs_.columns(), simd);
    context_.work.costs_evaluated += costs_.columns();
    known_value = costs[column] + prices[column];
  }
  const double depth = list.rest == -kForbidden ? guide.depth : list.depth;
  const bool few = costs_.columns() <= Shortlist::kLength;
  double limit = few ? kAnyValue : known_value + std::max(depth, least_depth);
  while (collect(row, limit).count == 0) limit += std::max(std::abs(limit), 1.0);
  list_collected(row, limit);
}

}  // namespace muster
