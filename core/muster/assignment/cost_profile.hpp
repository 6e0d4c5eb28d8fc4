#pragma once

#include "muster/assignment/solver.hpp"

namespace muster {

/// What a small sample of a problem shows of it, for choosing a method.
struct CostProfile {
  /// For costs in which every row can have a column.
  CostProfile(const Costs& costs, const SolverContext& context);

  double path_steps = 0;  ///< Rows read for each row by the Hungarian method on the sample: how rows compete.
  double tied_best = 0;   ///< How many columns share a row's least cost, in the whole problem.
  bool coarse = false;    ///< Whether costs are whole numbers, so close together that many exchanges cost nothing.
};

}  // namespace muster
