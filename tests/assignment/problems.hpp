#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "muster/assignment/cost_matrix.hpp"
#include "muster/assignment/solve.hpp"
#include "support/assignment_instances.hpp"
#include "support/catch.hpp"

namespace muster::test {

inline AssignmentConfig by_algorithm(std::string_view algorithm) {
  AssignmentConfig config;
  config.algorithm = algorithm;
  return config;
}

inline Costs matrix_costs(int rows, int columns, const std::function<double(int, int)>& cost) {
  CostMatrix matrix;
  matrix.values.resize(rows, columns);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) matrix.values(row, column) = cost(row, column);
  }
  return Costs(std::move(matrix));
}

inline Costs matrix_costs(const std::vector<std::vector<double>>& rows) {
  return matrix_costs(static_cast<int>(rows.size()), static_cast<int>(rows[0].size()),
                      [&](int row, int column) { return rows[row][column]; });
}

inline Costs instance_costs(std::string_view family, int units, int slots, Measure measure = Measure::distance) {
  const PointSets points = make_instance(family, units, slots);
  return {points.units, points.slots, measure};
}

/// Whole numbers, some negative and many tied, so that sums are exact.
inline Costs random_costs(int rows, int columns, double forbidden_share, Random& random) {
  const int values = 2 + random.below(40);
  return matrix_costs(rows, columns, [&](int, int) {
    return random.uniform() < forbidden_share ? kForbidden : random.below(values) - 5.0;
  });
}

/// Whether no slot is given twice or forbidden, and the totals are the pairs'.
inline bool consistent(const Costs& costs, const Assignment& result) {
  std::set<int> used;
  double total = 0;
  for (int unit = 0; unit < costs.rows(); ++unit) {
    const int slot = result.slot_of.at(unit);
    if (slot == kUnassigned) continue;
    if (slot < 0 || slot >= costs.columns() || !used.insert(slot).second) return false;
    total += costs.at(unit, slot);
  }
  return total == result.cost && total != kForbidden && result.unplaced == costs.rows() - std::ssize(used);
}

}  // namespace muster::test
