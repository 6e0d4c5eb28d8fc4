#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "muster/assignment/offer_kernels.hpp"
#include "muster/assignment/solver.hpp"

namespace muster {

/// A row's best columns when it last looked at all of them. Prices only rise, so no other column's value,
/// `cost + price`, is ever below `rest`: while one on the list is within it, the list answers for the whole row.
struct alignas(64) Shortlist {
  static constexpr int kLength = 15;

  std::array<double, kLength> costs;  ///< Infinite past the end.
  double rest;
  std::array<int, kLength> columns;
  float depth;  ///< How far above the best value the next list is expected to end; 0 if unknown.
};

/// Columns with prices, and the rows that hold them.
class Market {
 public:
  struct Choice {
    int column;
    double cost;
    double best;
    double second;  ///< No other column's value is lower.
  };

  /// `costs` outlives the market.
  Market(const Costs& costs, std::vector<double> prices, const SolverContext& context);

  const Costs& costs() const { return costs_; }
  const Shortlist& shortlist(int row) const { return lists_[row]; }

  /// The row's best column. A list that no longer tells is renewed to at least `least_depth` above it.
  Choice choose(int row, double least_depth) {
    Choice choice = choose_listed(row);
    if (choice.best > lists_[row].rest) {
      renew(row, choice.best, least_depth);
      choice = choose_listed(row);
    }
    return choice;
  }

  /// The best column on the row's list.
  Choice choose_listed(int row) const {
    const Shortlist& list = lists_[row];
    double best = kForbidden;
    double second = list.rest;
    int at = 0;
    for (int k = 0; k < Shortlist::kLength; ++k) {
      const double value = list.costs[k] + prices[list.columns[k]];
      at = value < best ? k : at;
      second = std::min(second, std::max(best, value));
      best = std::min(best, value);
    }
    context_.work.costs_evaluated += Shortlist::kLength;
    return {list.columns[at], list.costs[at], best, second};
  }

  /// Starts a row's list with one likely column, which narrows its first search.
  void suggest(int row, int column);
  /// All the row's columns within `limit`.
  const Offers& collect(int row, double limit);
  /// Makes the row's list from those, which are at least one.
  void list_collected(int row, double limit);

  std::vector<double> prices;  ///< May be raised at will. Padded with infinity.
  std::vector<int> row_of;
  std::vector<int> column_of;  ///< Also for the idle rows, which follow the real ones and take the spare columns.

 private:
  void renew(int row, double known_value, double least_depth);

  const Costs& costs_;
  SolverContext context_;
  std::vector<Shortlist> lists_;
  std::optional<PriceTree> tree_;
  std::int64_t read_since_fit_ = 0;
  Offers offers_;
  std::vector<double> row_scratch_;
  std::vector<int> node_scratch_;
  int last_listed_ = 0;
};

}  // namespace muster
