#pragma once

#include <memory>
#include <optional>

#include "muster/assignment/algorithms.hpp"

namespace muster {

/// Matches rows (units) to columns (slots) by the config's algorithm, at once or a budget at a time. A copy of one
/// that is under way catches up, when it is next advanced, by doing the same work again.
class AssignmentSolver {
 public:
  AssignmentSolver(Costs costs, const AssignmentConfig& config, Execution execution = {});
  /// With this algorithm, whichever the config names.
  AssignmentSolver(Costs costs, const AssignmentConfig& config, const AssignmentAlgorithm& algorithm,
                   Execution execution = {});
  AssignmentSolver(const AssignmentSolver& other);
  AssignmentSolver& operator=(const AssignmentSolver& other) { return *this = AssignmentSolver(other); }
  AssignmentSolver(AssignmentSolver&&) noexcept;
  AssignmentSolver& operator=(AssignmentSolver&&) noexcept;
  ~AssignmentSolver();

  /// Does the config's `work_per_tick`. True once the result is ready. Throws std::runtime_error, naming the unit, if
  /// the algorithm's answer is no assignment.
  bool advance();
  const AssignmentWork& work() const;
  /// Once `advance` has returned true.
  const Assignment& result() const;
  const Costs& costs() const;

  /// The least total cost, to set beside the result's: that itself after an exact algorithm, and otherwise found by
  /// solving again. Nothing if the result placed fewer units than can be placed.
  std::optional<double> optimum() const;

 private:
  struct Problem;
  struct Progress;

  std::shared_ptr<const Problem> problem_;
  std::unique_ptr<Progress> progress_;
};

/// The whole assignment in one call.
Assignment solve_assignment(Costs costs, const AssignmentConfig& config, Execution execution = {});

/// Throws InputError if a matrix of that size is over the config's limit.
void check_matrix_size(std::int64_t rows, std::int64_t columns, const AssignmentConfig& config);

}  // namespace muster
