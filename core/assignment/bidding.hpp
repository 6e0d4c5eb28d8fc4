#pragma once

#include <functional>
#include <queue>
#include <vector>

#include "muster/assignment/market.hpp"

namespace muster {

/// Rounds of an auction on one market. Spare columns go to idle rows, to which every column costs nothing; they
/// bid like any other, so that the error bound holds however rows and columns differ in number.
class Bidding {
 public:
  Bidding(const Costs& costs, std::vector<double> prices, const SolverContext& context);

  /// Frees every column and keeps the prices. The round ends when only `left_out` rows have no column. Each time
  /// that it has taken another `patience` bids for each column, epsilon is raised: no price war lasts.
  void open_round(double epsilon, int left_out, double patience);
  /// True once the round has ended.
  bool bid(std::int64_t& budget);

  /// Each row's column is within this of its best.
  double epsilon() const { return epsilon_; }
  /// An increment below this is lost in rounding.
  double least_epsilon() const;
  /// Of the rows that have a column.
  double mean_cost() const;
  /// What two rows `stride` apart would lose or gain by swapping columns, on average.
  double swap_cost(int stride) const;

  Market& market() { return market_; }
  const Market& market() const { return market_; }

 private:
  Market::Choice choose_for_idle_row();

  Market market_;
  AssignmentWork& work_;
  std::vector<int> waiting_;  ///< A ring of the rows without a column.
  int first_waiting_ = 0;
  int waiting_count_ = 0;
  int left_out_ = 0;
  double epsilon_ = 0;
  std::int64_t patience_ = 0;
  std::int64_t patience_left_ = 0;
  using Priced = std::pair<double, int>;
  std::priority_queue<Priced, std::vector<Priced>, std::greater<>> by_price_;  ///< Prices in it may be out of date.
};

}  // namespace muster
