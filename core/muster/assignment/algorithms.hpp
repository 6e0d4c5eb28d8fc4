#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "muster/assignment/solver.hpp"
#include "muster/base/catalogue.hpp"

namespace muster {

/// A value of `assignment.algorithm`.
struct AssignmentAlgorithm {
  /// Both arguments' contents outlive the solver.
  using Start = std::function<std::unique_ptr<Solver>(const Costs&, const SolverContext&)>;

  std::string name;
  std::string help;
  Start start;
  bool exact = false;  ///< Whether it finds the least total cost, so that its gap needs no second solve.
  std::vector<Parameter> parameters = {};
  bool keeps_order = false;  ///< Whether unit i always takes slot i, which is then given that unit's room.
};

/// For an algorithm that ends in the tick that it starts. `match` gives each row's column, or kUnassigned.
AssignmentAlgorithm::Start at_once(std::function<std::vector<int>(const Costs&, const SolverContext&)> match);

const Catalogue<AssignmentAlgorithm>& built_in_algorithms();

}  // namespace muster
