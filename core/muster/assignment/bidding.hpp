#pragma once

#include <functional>
#include <memory>
#include <queue>
#include <vector>

#include "muster/assignment/market.hpp"

namespace muster {

/// Rounds of an auction on one market. Spare columns go to idle rows, to which every column costs nothing; they
/// bid like any other, so that the error bound holds however rows and columns differ in number.
class Bidding {
 public:
  Bidding(const Costs& costs, std::vector<double> prices, const SolverContext& context);

  /// Each row in turn bids, unless it holds a column within `epsilon` of its best. Idle rows must hold none.
  /// Each time that the round has taken another `patience` bids for each column, epsilon is raised: no price war lasts.
  void open_round(double epsilon, double patience);
  /// True once the round has ended.
  bool bid(std::int64_t& budget);
  int waiting() const { return waiting_count_; }

  /// The same round of a square problem with the sides exchanged, so that the free columns bid for rows. Every row
  /// must have had its first turn. `transposed` outlives the result.
  static std::unique_ptr<Bidding> reversed(std::unique_ptr<Bidding> round, const Costs& transposed,
                                           const SolverContext& context);

  /// Each row's column is within this of its best.
  double epsilon() const { return epsilon_; }
  /// In this round.
  double bids_a_column() const {
    return static_cast<double>(work_.bids - bids_before_) / static_cast<double>(waiting_.size());
  }
  /// An increment below this is lost in rounding.
  double least_epsilon() const;
  /// Of the rows that have a column.
  double mean_cost() const;
  /// What two rows `stride` apart would lose or gain by swapping columns, on average.
  double swap_cost(int stride) const;

  Market& market() { return market_; }
  const Market& market() const { return market_; }

 private:
  bool is_idle(int row) const { return row >= market_.costs().rows(); }
  double increment(double cost, double price) const;
  /// Each raises the price of the column that it returns.
  int bid_for_real_row(int row);
  int bid_for_idle_row();

  Market market_;
  AssignmentWork& work_;
  std::vector<int> waiting_;  ///< A ring of the rows without a column.
  int first_waiting_ = 0;
  int waiting_count_ = 0;
  int next_to_review_ = 0;  ///< Rows from here on have not had their first turn of the round.
  double epsilon_ = 0;
  std::int64_t bids_before_ = 0;
  std::int64_t patience_ = 0;
  std::int64_t patience_left_ = 0;

  /// Idle rows never outbid each other, but share one price. A column's own is raised to it when someone looks.
  double idle_price_ = 0;
  using Priced = std::pair<double, int>;
  std::priority_queue<Priced, std::vector<Priced>, std::greater<>> not_idle_;  ///< Prices in it may be out of date.
};

}  // namespace muster
