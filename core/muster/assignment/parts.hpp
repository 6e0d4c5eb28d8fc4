#pragma once

#include <vector>

#include "muster/assignment/solver.hpp"

namespace muster {

/// Some rows and columns of a problem, as a problem of their own.
struct Part {
  std::vector<int> rows;
  std::vector<int> columns;
  bool transposed = false;  ///< Whether the rows of `costs` are those columns.
  Costs costs;
};

/// Splits a problem into parts in which every row can have a column: one where units compete for too few slots,
/// transposed, and one for the rest (the Dulmage-Mendelsohn decomposition). Every largest matching keeps within
/// them, so their optima together place as many units as can be placed, at the least cost.
std::vector<Part> matchable_parts(const Costs& costs, const SolverContext& context);

/// Solves one part after the other and joins the results.
std::unique_ptr<Solver> solve_parts(const Costs& whole, std::vector<Part> parts, StartSolver start,
                                    const SolverContext& context);

}  // namespace muster
