#pragma once

#include <span>
#include <vector>

#include "muster/assignment/solver.hpp"

namespace muster {

/// A matching, and searches for alternating paths that enlarge it. A step reads a whole row of costs.
class DenseSearch {
 public:
  struct Step {
    int row;
    double base;
    int column;    ///< Closed after the row was read; kUnassigned if none was left in reach.
    double reach;  ///< The column's least `cost + price + base` over the steps so far.
  };

  /// Stores the costs in a matrix if that is faster and within the config's limit.
  DenseSearch(const Costs& costs, const SolverContext& context);

  /// Reads `row` and closes the nearest open column; a free one is preferred if it is within `good_enough`.
  const Step& step(int row, double base, double good_enough = -kForbidden);
  std::span<const Step> steps() const { return steps_; }
  /// Matches along the path to the last step's column, which is free.
  void augment();
  /// Forgets the steps. Their columns open again, at the prices now set.
  void end_search();

  /// Set prices between `augment` and `end_search`, or before a search. An infinite price keeps a column closed.
  void set_price(int column, double price) { prices_[column] = open_prices_[column] = price; }
  const std::vector<double>& prices() const { return prices_; }
  const Costs& costs() const { return costs_; }
  const double* read_row(int row);
  int row_of(int column) const { return row_of_[column]; }
  const std::vector<int>& column_of() const { return column_of_; }

 private:
  Costs costs_;
  SolverContext context_;
  std::vector<double> prices_;
  std::vector<double> open_prices_;
  std::vector<double> taken_;
  std::vector<double> reach_;
  std::vector<double> chunk_minima_;
  std::vector<double> scratch_;
  std::vector<int> row_of_;
  std::vector<int> column_of_;
  std::vector<Step> steps_;
};

/// Gives `row` a column by the path whose costliest pair is cheapest, or any whose pairs are within `good_enough`.
/// Returns the costliest pair that it had to look at: kForbidden if there is no path. Prices must be 0 or infinite.
/// The caller ends the search.
double augment_by_cheap_pairs(DenseSearch& search, int row, double good_enough);

}  // namespace muster
