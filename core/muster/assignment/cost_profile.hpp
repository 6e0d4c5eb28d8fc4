#pragma once

#include "muster/assignment/solver.hpp"

namespace muster {

/// What a small sample of a problem shows of it, for choosing a method.
struct CostProfile {
  /// For costs in which every row can have a column. `paths` starts the Hungarian method on the sample.
  CostProfile(const Costs& costs, StartSolver paths, const SolverContext& context);

  int sample_rows = 0;
  double path_steps = 0;      ///< Rows read for each row by the Hungarian method on the sample: how rows compete.
  double free_exchanges = 0;  ///< The share of exchanges between two rows that cost nothing; 0 unless costs are whole.

  /// Whether costs are whole numbers, so close together that exchanges tie.
  bool coarse() const { return free_exchanges >= 0.003; }
};

/// Whether each row has several cheapest columns, and different rows have different ones.
bool has_scattered_ties(const Costs& costs, const SolverContext& context);

}  // namespace muster
