#include "muster/assignment/solver.hpp"

#include <algorithm>
#include <utility>

namespace muster {

Matching priced_matching(std::vector<int> column_of, std::vector<double> row_values, std::span<const double> prices) {
  Matching matching{std::move(column_of), std::move(row_values)};
  const double lowest = *std::min_element(prices.begin(), prices.end());
  matching.column_duals.reserve(prices.size());
  for (const double price : prices) matching.column_duals.push_back(lowest - price);
  // Summed pair by pair, since a pair's duals may be large and all but cancel.
  double bound = 0;
  std::vector<double> unpaired = matching.column_duals;
  for (std::size_t row = 0; row < matching.row_duals.size(); ++row) {
    matching.row_duals[row] -= lowest;
    bound += matching.row_duals[row] + std::exchange(unpaired[matching.column_of[row]], 0);
  }
  for (const double dual : unpaired) bound += dual;
  matching.lower_bound = bound;
  return matching;
}

Matching optimal_matching(const Costs& costs, std::vector<int> column_of, std::span<const double> prices) {
  std::vector<double> values(costs.rows());
  for (int row = 0; row < costs.rows(); ++row) values[row] = costs.at(row, column_of[row]) + prices[column_of[row]];
  return priced_matching(std::move(column_of), std::move(values), prices.first(costs.columns()));
}

}  // namespace muster
