#include "muster/assignment/algorithms.hpp"

#include "muster/assignment/parts.hpp"

namespace muster {
namespace {

struct FinishedSolver : Solver {
  explicit FinishedSolver(std::vector<int> found) : column_of(std::move(found)) {}
  std::optional<Matching> advance(std::int64_t& /*budget*/) override { return Matching{std::move(column_of)}; }

  std::vector<int> column_of;
};

AssignmentAlgorithm::Start by_parts(StartSolver start) {
  return [start](const Costs& costs, const SolverContext& context) {
    if (costs.rows() > 0 && costs.rows() <= costs.columns() && !costs.may_forbid()) return start(costs, context);
    return solve_parts(costs, matchable_parts(costs, context), start, context);
  };
}

Catalogue<AssignmentAlgorithm> register_algorithms() {
  Catalogue<AssignmentAlgorithm> all("assignment.algorithm");
  all.add({"greedy", "Each unit in turn takes its cheapest free slot", at_once(match_greedily)});
  all.add({"auction", "Units bid for slots; within epsilon a unit of the least total cost", by_parts(start_auction)});
  all.add({"hungarian", "The least total cost, by shortest augmenting paths", by_parts(start_hungarian), true});
  all.add({"hybrid", "The least total cost, fastest: an auction finished by augmenting paths", by_parts(start_hybrid),
           true});
  all.add({"bottleneck", "The least longest trip, then the least total cost", start_bottleneck});
  all.add({"greedy_pairs", "The cheapest remaining pair first", at_once(match_cheapest_pairs)});
  all.add({"ease", "Units with few cheap slots choose first", at_once(match_by_ease)});
  all.add({.name = "in_order", .help = "Unit i takes slot i", .start = at_once(match_in_order), .keeps_order = true});
  return all;
}

}  // namespace

AssignmentAlgorithm::Start at_once(std::function<std::vector<int>(const Costs&, const SolverContext&)> match) {
  return [match = std::move(match)](const Costs& costs, const SolverContext& context) {
    return std::make_unique<FinishedSolver>(match(costs, context));
  };
}

const Catalogue<AssignmentAlgorithm>& built_in_algorithms() {
  static const Catalogue<AssignmentAlgorithm> all = register_algorithms();
  return all;
}

std::vector<Choice> algorithm_choices() { return built_in_algorithms().choices(); }

}  // namespace muster
