#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "muster/assignment/assignment.hpp"
#include "muster/assignment/assignment_config.hpp"
#include "muster/assignment/costs.hpp"

// What an algorithm implements. Callers use solve.hpp.
namespace muster {

/// An Assignment's fields, by row and column.
struct Matching {
  std::vector<int> column_of;
  std::vector<double> row_duals = {};
  std::vector<double> column_duals = {};
  std::optional<double> lower_bound = {};
  std::optional<double> epsilon = {};
};

/// All three outlive the solver.
struct SolverContext {
  const AssignmentConfig& config;
  const Executor& executor;
  AssignmentWork& work;
};

class Solver {
 public:
  virtual ~Solver() = default;
  /// Works on, taking one from `budget` for each bid and augmentation, and stops at 0. Gives the matching when done;
  /// where it stopped on the way has no bearing on that.
  virtual std::optional<Matching> advance(std::int64_t& budget) = 0;
};

/// `costs` outlives the solver.
using StartSolver = std::unique_ptr<Solver> (*)(const Costs& costs, const SolverContext& context);

// For any costs.
std::vector<int> match_in_order(const Costs& costs, const SolverContext& context);
std::vector<int> match_greedily(const Costs& costs, const SolverContext& context);
std::vector<int> match_cheapest_pairs(const Costs& costs, const SolverContext& context);
std::vector<int> match_by_ease(const Costs& costs, const SolverContext& context);
std::unique_ptr<Solver> start_bottleneck(const Costs& costs, const SolverContext& context);

// For costs in which every row can have a column: see parts.hpp.
std::unique_ptr<Solver> start_hungarian(const Costs& costs, const SolverContext& context);
std::unique_ptr<Solver> start_auction(const Costs& costs, const SolverContext& context);
std::unique_ptr<Solver> start_hybrid(const Costs& costs, const SolverContext& context);

/// From these prices of the columns, which must all be equal unless the problem is square.
std::unique_ptr<Solver> start_hungarian_from(const Costs& costs, std::span<const double> prices,
                                             const SolverContext& context);

/// The matching with its duals, from the prices of the columns and each row's least `cost + price`.
Matching priced_matching(std::vector<int> column_of, std::vector<double> row_values, std::span<const double> prices);
/// The same where each row has a column of least `cost + price`.
Matching optimal_matching(const Costs& costs, std::vector<int> column_of, std::span<const double> prices);

/// Trips that run one way along one straight line cost the same in all however their units share out their slots.
/// This has those units keep their order, which is the most even way: it has the least longest trip and the least sum
/// of squares, and nobody passes anyone. The total cost stays as it is, but for rounding.
void even_out_ties(const Costs& costs, std::vector<int>& column_of);

}  // namespace muster
