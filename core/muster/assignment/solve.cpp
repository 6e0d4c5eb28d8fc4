#include "muster/assignment/solve.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "muster/assignment/solver.hpp"

namespace muster {
namespace {

/// An algorithm from outside may answer anything.
void check_answer(const Costs& costs, const std::vector<int>& slot_of, const std::string& algorithm) {
  const auto refuse = [&](const std::string& fault) {
    throw std::runtime_error(fmt::format("the assignment algorithm \"{}\" {}", algorithm, fault));
  };
  if (std::ssize(slot_of) != costs.rows()) {
    refuse(fmt::format("answered for {} units, but there are {}", slot_of.size(), costs.rows()));
  }
  const bool may_forbid = costs.may_forbid();
  std::vector<int> holders(costs.columns(), kUnassigned);
  for (int unit = 0; unit < costs.rows(); ++unit) {
    const int slot = slot_of[unit];
    if (slot == kUnassigned) continue;
    if (slot < 0 || slot >= costs.columns()) {
      refuse(
          fmt::format("gave unit {} slot {}; the slots are 0 to {}, or -1 for none", unit, slot, costs.columns() - 1));
    }
    if (holders[slot] != kUnassigned) refuse(fmt::format("gave slot {} to units {} and {}", slot, holders[slot], unit));
    if (may_forbid && costs.at(unit, slot) == kForbidden) {
      refuse(fmt::format("gave unit {} slot {}, which is forbidden to it", unit, slot));
    }
    holders[slot] = unit;
  }
}

Assignment priced_assignment(const Costs& costs, Matching matching) {
  Assignment result;
  result.slot_of = std::move(matching.column_of);
  for (int unit = 0; unit < costs.rows(); ++unit) {
    if (result.slot_of[unit] == kUnassigned) {
      ++result.unplaced;
    } else {
      result.cost += costs.at(unit, result.slot_of[unit]);
    }
  }
  result.unit_duals = std::move(matching.row_duals);
  result.slot_duals = std::move(matching.column_duals);
  // Rounding may leave the duals' sum a hair above the cost.
  if (matching.lower_bound) result.lower_bound = std::min(*matching.lower_bound, result.cost);
  result.epsilon = matching.epsilon;
  return result;
}

}  // namespace

struct AssignmentSolver::Problem {
  Costs costs;
  AssignmentConfig config;
  AssignmentAlgorithm algorithm;
  Execution execution;
};

struct AssignmentSolver::Progress {
  explicit Progress(Execution execution) : executor(execution) {}

  void start(const Problem& problem) {
    work = {};
    solver = problem.algorithm.start(problem.costs, {problem.config, executor, work});
  }
  std::optional<Matching> advance(const Problem& problem) const {
    std::int64_t budget = problem.config.work_per_tick;
    if (budget <= 0) budget = std::numeric_limits<std::int64_t>::max();
    return solver->advance(budget);
  }

  Executor executor;
  AssignmentWork work;
  std::unique_ptr<Solver> solver;  ///< Null once done, and in a copy.
  int advances = 0;
  bool done = false;
  Assignment result;
};

AssignmentSolver::AssignmentSolver(Costs costs, const AssignmentConfig& config, Execution execution)
    : AssignmentSolver(std::move(costs), config, built_in_algorithms().named(config.algorithm), execution) {}
AssignmentSolver::AssignmentSolver(Costs costs, const AssignmentConfig& config, const AssignmentAlgorithm& algorithm,
                                   Execution execution)
    : problem_(std::make_shared<const Problem>(Problem{std::move(costs), config, algorithm, execution})),
      progress_(std::make_unique<Progress>(execution)) {
  progress_->start(*problem_);
}

AssignmentSolver::AssignmentSolver(const AssignmentSolver& other)
    : problem_(other.problem_), progress_(std::make_unique<Progress>(problem_->execution)) {
  const Progress& theirs = *other.progress_;
  progress_->work = theirs.work;
  progress_->advances = theirs.advances;
  progress_->done = theirs.done;
  progress_->result = theirs.result;
}
AssignmentSolver::AssignmentSolver(AssignmentSolver&&) noexcept = default;
AssignmentSolver& AssignmentSolver::operator=(AssignmentSolver&&) noexcept = default;
AssignmentSolver::~AssignmentSolver() = default;

bool AssignmentSolver::advance() {
  Progress& progress = *progress_;
  if (progress.done) return true;
  if (!progress.solver) {
    progress.start(*problem_);
    for (int again = 0; again < progress.advances; ++again) progress.advance(*problem_);
  }
  ++progress.advances;
  std::optional<Matching> matching = progress.advance(*problem_);
  if (!matching) return false;
  check_answer(problem_->costs, matching->column_of, problem_->algorithm.name);
  progress.solver.reset();
  progress.done = true;
  // Only an algorithm that seeks the least total is indifferent to ties; the others choose as their rules say.
  if (problem_->algorithm.exact || matching->epsilon) even_out_ties(problem_->costs, matching->column_of);
  progress.result = priced_assignment(problem_->costs, std::move(*matching));
  progress.result.work = progress.work;
  return true;
}

const AssignmentWork& AssignmentSolver::work() const { return progress_->work; }
const Assignment& AssignmentSolver::result() const { return progress_->result; }
const Costs& AssignmentSolver::costs() const { return problem_->costs; }

std::optional<double> AssignmentSolver::optimum() const {
  const Progress& progress = *progress_;
  if (problem_->algorithm.exact) return progress.result.cost;
  AssignmentConfig exact;
  exact.algorithm = "hybrid";
  exact.matrix_limit_mb = problem_->config.matrix_limit_mb;
  const Assignment best = solve_assignment(problem_->costs, exact, problem_->execution);
  if (best.unplaced != progress.result.unplaced) return std::nullopt;
  // Two optimal assignments may sum to different last bits.
  const bool rounding = best.cost - progress.result.cost < 1e-12 * std::abs(best.cost);
  return rounding ? std::min(best.cost, progress.result.cost) : best.cost;
}

Assignment solve_assignment(Costs costs, const AssignmentConfig& config, Execution execution) {
  AssignmentSolver solver(std::move(costs), config, execution);
  while (!solver.advance()) {
  }
  return solver.result();
}

void check_matrix_size(std::int64_t rows, std::int64_t columns, const AssignmentConfig& config) {
  const double megabytes = matrix_megabytes(rows, columns);
  if (megabytes <= config.matrix_limit_mb) return;
  throw InputError(fmt::format(
      "assignment.matrix_limit_mb: the costs of {} units and {} slots take {:.0f} MB, over the limit of {}; raise it, "
      "or use the cost distance, squared or time, which need no matrix",
      rows, columns, std::ceil(megabytes), config.matrix_limit_mb));
}

}  // namespace muster
