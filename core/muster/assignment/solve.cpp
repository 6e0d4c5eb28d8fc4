#include "muster/assignment/solve.hpp"

#include <fmt/format.h>

#include <array>

#include "muster/assignment/parts.hpp"
#include "muster/assignment/solver.hpp"

namespace muster {
namespace {

/// An algorithm that neither bids nor augments, and so ends in the tick that it starts.
template <auto match>
std::unique_ptr<Solver> at_once(const Costs& costs, const SolverContext& context) {
  struct Finished : Solver {
    std::vector<int> column_of;
    std::optional<Matching> advance(std::int64_t& /*budget*/) override { return Matching{std::move(column_of)}; }
  };
  auto solver = std::make_unique<Finished>();
  solver->column_of = match(costs, context);
  return solver;
}

template <StartSolver start>
std::unique_ptr<Solver> by_parts(const Costs& costs, const SolverContext& context) {
  if (costs.rows() > 0 && costs.rows() <= costs.columns() && !costs.may_forbid()) return start(costs, context);
  return solve_parts(costs, matchable_parts(costs, context), start, context);
}

struct AssignmentAlgorithm {
  std::string_view name;
  std::string_view help;
  StartSolver start;
  bool exact = false;
};

constexpr std::array<AssignmentAlgorithm, 8> kAssignmentAlgorithms = {{
    {"greedy", "Each unit in turn takes its cheapest free slot", at_once<match_greedily>},
    {"auction", "Units bid for slots; within epsilon a unit of the least total cost", by_parts<start_auction>},
    {"hungarian", "The least total cost, by shortest augmenting paths", by_parts<start_hungarian>, true},
    {"hybrid", "The least total cost, fastest: an auction finished by augmenting paths", by_parts<start_hybrid>, true},
    {"bottleneck", "The least longest trip, then the least total cost", start_bottleneck},
    {"greedy_pairs", "The cheapest remaining pair first", at_once<match_cheapest_pairs>},
    {"ease", "Units with few cheap slots choose first", at_once<match_by_ease>},
    {"in_order", "Unit i takes slot i", at_once<match_in_order>},
}};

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

std::vector<Choice> algorithm_choices() { return choices_of(kAssignmentAlgorithms); }

struct AssignmentSolver::Progress {
  Progress(Costs given_costs, AssignmentConfig given_config, Execution execution)
      : costs(std::move(given_costs)),
        config(std::move(given_config)),
        executor(execution),
        algorithm(row_named(kAssignmentAlgorithms, config.algorithm, "assignment.algorithm")),
        solver(algorithm.start(costs, {config, executor, work})) {}

  Costs costs;
  AssignmentConfig config;
  Executor executor;
  AssignmentWork work;
  AssignmentAlgorithm algorithm;
  std::unique_ptr<Solver> solver;  ///< Null once done.
  Assignment result;
};

AssignmentSolver::AssignmentSolver(Costs costs, const AssignmentConfig& config, Execution execution)
    : progress_(std::make_unique<Progress>(std::move(costs), config, execution)) {}
AssignmentSolver::AssignmentSolver(AssignmentSolver&&) noexcept = default;
AssignmentSolver& AssignmentSolver::operator=(AssignmentSolver&&) noexcept = default;
AssignmentSolver::~AssignmentSolver() = default;

bool AssignmentSolver::advance() {
  Progress& progress = *progress_;
  if (!progress.solver) return true;
  std::int64_t budget = progress.config.work_per_tick;
  if (budget <= 0) budget = std::numeric_limits<std::int64_t>::max();
  std::optional<Matching> matching = progress.solver->advance(budget);
  if (!matching) return false;
  progress.solver.reset();
  progress.result = priced_assignment(progress.costs, std::move(*matching));
  progress.result.work = progress.work;
  return true;
}

const AssignmentWork& AssignmentSolver::work() const { return progress_->work; }
const Assignment& AssignmentSolver::result() const { return progress_->result; }
const Costs& AssignmentSolver::costs() const { return progress_->costs; }

std::optional<double> AssignmentSolver::optimum() const {
  const Progress& progress = *progress_;
  if (progress.algorithm.exact) return progress.result.cost;
  AssignmentConfig exact;
  exact.algorithm = "hybrid";
  exact.matrix_limit_mb = progress.config.matrix_limit_mb;
  const Assignment best =
      solve_assignment(progress.costs, exact, {progress.executor.threads(), progress.executor.simd()});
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
