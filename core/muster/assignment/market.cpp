#include "muster/assignment/market.hpp"

#include <cstring>

namespace muster {
namespace {

/// A new list is meant to outlast this many rises by epsilon, and to hold at least this many quads.
constexpr double kListEpsilons = 8;
constexpr int kShortList = 6;
constexpr std::int64_t kReadsBetweenFits = 64;  // For each column.

/// By distance, all columns on a row's line of travel are about as good, and a line holds about the root of all.
int shortlist_capacity(const Costs& costs) {
  constexpr int kQuadsInAll = 3'200'000;  // 115 MB
  const int wanted = static_cast<int>(1.2 * std::sqrt(costs.columns()));
  return std::max(std::min({wanted, 96, kQuadsInAll / costs.rows()}), 8);
}

}  // namespace

Market::Market(const Costs& costs, std::vector<double> first_prices, const SolverContext& context)
    : prices(std::move(first_prices)),
      row_of(costs.columns(), kUnassigned),
      column_of(costs.columns(), kUnassigned),
      costs_(costs),
      context_(context),
      kernels_(context.executor.simd()),
      capacity_(shortlist_capacity(costs)),
      lists_(costs.rows()),
      listed_costs_(list_start(costs.rows())),
      listed_quads_(list_start(costs.rows())),
      offers_(costs.columns()) {
  prices.resize(costs.columns() + PriceTree::kLeafColumns, kForbidden);
  if (!costs.geometric()) return;
  tree_.emplace(costs).fit(prices);
  node_scratch_.resize(2 * tree_->most_nodes());
}

void Market::suggest(int row, int column) {
  QuadCosts& listed = listed_costs_[list_start(row)];
  listed.costs.fill(kForbidden);
  listed.costs[column % kQuadColumns] = costs_.at(row, column);
  listed_quads_[list_start(row)] = column / kQuadColumns;
  lists_[row].count = 1;
}

void Market::release_all() {
  std::fill(row_of.begin(), row_of.end(), kUnassigned);
  std::fill(column_of.begin(), column_of.end(), kUnassigned);
}

bool Market::holds_within(int row, double epsilon) {
  const int column = column_of[row];
  if (column == kUnassigned) return false;
  const double limit = costs_.at(row, column) + prices[column] - epsilon;
  if (choose_listed(row).best < limit) return false;
  if (limit <= rest(row)) return true;
  collect(row, limit);
  if (offers_.count == 0) lists_[row].rest = limit;
  return offers_.count == 0;
}

void Market::collect(int row, double limit) {
  limit = std::min(limit, kAnyValue);
  if (!tree_) {
    offers_.row_costs = costs_.row(row, offers_.scratch.data(), context_.executor.simd());
    kernels_.collect_from_row(prices.data(), costs_.columns(), limit, offers_);
    context_.work.costs_evaluated += costs_.columns();
    return;
  }
  // Planes left behind by rising prices rule out less and less. This spends a fixed share of the time on them.
  if (read_since_fit_ > kReadsBetweenFits * costs_.columns()) {
    tree_->fit(prices);
    read_since_fit_ = 0;
  }
  const Costs::Points& rows = costs_.row_points();
  const OfferQuery query{rows.at(row), rows.pace_at(row), costs_.measure(), prices.data(), limit, node_scratch_.data()};
  const int read = kernels_.collect_from_tree(*tree_, query, offers_);
  read_since_fit_ += read;
  context_.work.costs_evaluated += read;
}

void Market::list_offers(int row, double limit) {
  Shortlist& list = lists_[row];
  const bool whole_row = offers_.count * kQuadColumns >= costs_.columns() || limit >= kAnyValue;
  if (whole_row) limit = *std::max_element(offers_.values.begin(), offers_.values.begin() + offers_.count);
  const bool all_fit = offers_.count <= capacity_;
  list.rest = all_fit ? limit : kernels_.keep_best(offers_, capacity_, limit);
  list.count = offers_.count;
  double best = kForbidden;
  for (int k = 0; k < list.count; ++k) {
    const int quad = listed_quads_[list_start(row) + k] = static_cast<int>(offers_.quads[k]);
    const double* costs = offers_.row_costs + static_cast<std::ptrdiff_t>(quad) * kQuadColumns;
    QuadCosts& listed = listed_costs_[list_start(row) + k];
    if (const int left = costs_.columns() - quad * kQuadColumns; left >= kQuadColumns) {
      std::memcpy(listed.costs.data(), costs, sizeof listed);
    } else {
      listed = {};
      std::copy_n(costs, left, listed.costs.begin());
    }
    best = std::min(best, offers_.values[k]);
  }
  list.step = static_cast<float>(std::min((list.rest - best) / list.count, 1e38));
  if (whole_row && all_fit) list.rest = kForbidden;
  last_listed_ = row;
}

void Market::renew(int row, double known_value, double epsilon) {
  double step = lists_[row].step;
  // For a row's first list, the last row listed is the best guide: in spatial order it is a neighbour.
  if (step == 0 && last_listed_ != kUnassigned) {
    step = lists_[last_listed_].step;
    if (tree_) {
      const int column = choose_listed(last_listed_).column;
      known_value = std::min(known_value, costs_.at(row, column) + prices[column]);
    }
  }
  const double depth = std::clamp(kListEpsilons * epsilon, kShortList * step, capacity_ * step);
  double limit = known_value + std::max(depth, 0.4 * epsilon);
  if (costs_.columns() <= 4 * kQuadColumns) limit = kAnyValue;
  collect(row, limit);
  if (offers_.count == 0) collect(row, limit = kAnyValue);
  list_offers(row, limit);
}

}  // namespace muster
