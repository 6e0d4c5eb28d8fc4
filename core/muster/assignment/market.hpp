#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "muster/assignment/large_array.hpp"
#include "muster/assignment/offer_kernels.hpp"
#include "muster/assignment/solver.hpp"
#include "muster/base/compiler.hpp"

namespace muster {

/// Columns with prices, and the rows that hold them.
///
/// Each row keeps a shortlist: the quads that were best when it last looked at all of them. Prices only rise, so no
/// other column's value is ever below the row's `rest`, and while a listed one is within that, the list answers for
/// the whole row.
class Market {
 public:
  /// `costs` outlives the market.
  Market(const Costs& costs, std::vector<double> first_prices, const SolverContext& context);

  const Costs& costs() const { return costs_; }
  double rest(int row) const { return lists_[row].rest; }
  std::span<const int> listed_quads(int row) const {
    return {&listed_quads_[list_start(row)], static_cast<std::size_t>(lists_[row].count)};
  }

  /// The row's best column. A list that no longer tells is renewed, to outlast several rises by `epsilon`.
  BestColumn choose(int row, double epsilon) {
    BestColumn choice = lists_[row].count > 0 ? choose_listed(row) : BestColumn{0, 0, kForbidden, 0};
    if (choice.best > rest(row)) {
      renew(row, choice.best, epsilon);
      choice = choose_listed(row);
    }
    return choice;
  }

  /// The best column on the list of a row that has chosen before.
  BestColumn choose_listed(int row) const {
    const Shortlist& list = lists_[row];
    BestColumn choice = kernels_.best_column(&listed_costs_[list_start(row)], &listed_quads_[list_start(row)],
                                             list.count, prices.data());
    choice.second = std::min(choice.second, list.rest);
    context_.work.costs_evaluated += std::int64_t{list.count} * kQuadColumns;
    return choice;
  }

  /// Calls `visit(column, value)` for each column on the row's list.
  template <class Visit>
  void for_listed(int row, Visit visit) const {
    const QuadCosts* listed = &listed_costs_[list_start(row)];
    for (const int quad : listed_quads(row)) {
      for (int k = 0; k < kQuadColumns; ++k)
        visit(quad * kQuadColumns + k, listed->costs[k] + prices[quad * kQuadColumns + k]);
      ++listed;
    }
    context_.work.costs_evaluated += std::int64_t{lists_[row].count} * kQuadColumns;
  }

  /// The same for all columns whose value is below `limit`, and perhaps those at it. True if the row has no others.
  template <class Visit>
  bool for_values_within(int row, double limit, Visit visit) {
    const auto filtered = [&](int column, double value) {
      if (value <= limit) visit(column, value);
    };
    if (limit <= rest(row)) {
      for_listed(row, filtered);
      return limit >= kAnyValue;
    }
    collect(row, limit);
    for (int k = 0; k < offers_.count; ++k) {
      const int first = static_cast<int>(offers_.quads[k]) * kQuadColumns;
      for (int j = first; j < std::min(first + kQuadColumns, costs_.columns()); ++j)
        filtered(j, offers_.row_costs[j] + prices[j]);
    }
    if (offers_.count > 0) list_offers(row, limit);
    return limit >= kAnyValue;
  }

  /// Whether the row holds a column, and no other is better by more than `epsilon`.
  bool holds_within(int row, double epsilon);
  /// Gives a free row the column. Returns the row that had it, or kUnassigned.
  int seat(int row, int column) {
    const int outbid = std::exchange(row_of[column], row);
    if (outbid != kUnassigned) column_of[outbid] = kUnassigned;
    column_of[row] = column;
    return outbid;
  }
  void release(int row) {
    if (column_of[row] != kUnassigned) row_of[std::exchange(column_of[row], kUnassigned)] = kUnassigned;
  }
  void release_all();
  /// Fetches the start of the row's list into the cache.
  void prefetch(int row) const {
    if (row >= costs_.rows()) return;
    muster::prefetch(&lists_[row]);
    muster::prefetch(&listed_quads_[list_start(row)]);
    for (int k = 0; k < 8; k += 2) muster::prefetch(&listed_costs_[list_start(row) + k]);
  }
  /// Starts a row's list with one likely column, which narrows its first search.
  void suggest(int row, int column);

  std::vector<double> prices;  ///< May be raised at will. Padded with infinity.
  std::vector<int> row_of;
  std::vector<int> column_of;  ///< Also for the idle rows, which follow the real ones and take the spare columns.

 private:
  /// Above every value, yet safe to multiply by a distance.
  static constexpr double kAnyValue = 1e200;

  struct Shortlist {
    double rest = -kForbidden;
    float step = 0;  ///< About how much worse each listed quad is than the one before.
    int count = 0;
  };

  std::size_t list_start(int row) const { return static_cast<std::size_t>(row) * capacity_; }
  void renew(int row, double known_value, double epsilon);
  void collect(int row, double limit);
  void list_offers(int row, double limit);

  const Costs& costs_;
  SolverContext context_;
  OfferKernels kernels_;
  int capacity_;  ///< Quads on one list.
  std::vector<Shortlist> lists_;
  LargeArray<QuadCosts> listed_costs_;
  LargeArray<int> listed_quads_;
  int last_listed_ = kUnassigned;

  std::optional<PriceTree> tree_;
  std::int64_t read_since_fit_ = 0;
  std::vector<int> node_scratch_;
  Offers offers_;
};

}  // namespace muster
