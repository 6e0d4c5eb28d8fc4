#include <algorithm>
#include <tuple>

#include "assignment/problems.hpp"
#include "muster/assignment/roles.hpp"
#include "muster/base/simd.hpp"
// After simd.hpp, which chooses the targets.
#include <hwy/targets.h>

namespace muster::test {
namespace {

auto every_bit_of(const Assignment& result) {
  return std::tuple(result.slot_of, result.cost, result.unit_duals, result.slot_duals, result.work.costs_evaluated,
                    result.work.bids, result.work.augmentations);
}

std::vector<Costs> varied_problems() {
  Random random(5);
  return {instance_costs("march", 301, 301), instance_costs("shift", 230, 257),
          instance_costs("reshape", 270, 211, Measure::squared), random_costs(203, 199, 0.6, random)};
}

/// Takes the pairs in the given order, wherever both sides are still free.
std::vector<int> take_pairs_in_order(const Costs& costs, bool by_unit_first) {
  std::vector<std::tuple<int, double, int, int>> pairs;
  for (int row = 0; row < costs.rows(); ++row) {
    for (int column = 0; column < costs.columns(); ++column) {
      pairs.emplace_back(by_unit_first ? row : 0, costs.at(row, column), row, column);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  std::vector<int> slot_of(costs.rows(), kUnassigned);
  std::set<int> used;
  for (const auto& [turn, cost, row, column] : pairs) {
    if (cost != kForbidden && slot_of[row] == kUnassigned && used.insert(column).second) slot_of[row] = column;
  }
  return slot_of;
}

}  // namespace

TEST_CASE("greedy and greedy_pairs are what sorting all pairs gives") {
  for (const Costs& costs : varied_problems()) {
    CHECK(solve_assignment(costs, by_algorithm("greedy")).slot_of == take_pairs_in_order(costs, true));
    CHECK(solve_assignment(costs, by_algorithm("greedy_pairs")).slot_of == take_pairs_in_order(costs, false));
  }
}

TEST_CASE("in_order gives unit i slot i, unless that is forbidden or missing") {
  const Costs costs = matrix_costs({{9, 1}, {1, kForbidden}, {1, 1}});
  CHECK(solve_assignment(costs, by_algorithm("in_order")).slot_of == std::vector{0, kUnassigned, kUnassigned});
}

TEST_CASE("ease lets the unit with the fewest cheap slots choose first") {
  const Costs costs = matrix_costs({{1, 3}, {0.5, 99}});  // Ease 0.75 and 0.677; under 2, 0.5 and 0.667.
  AssignmentConfig config = by_algorithm("ease");
  CHECK(solve_assignment(costs, config).slot_of == std::vector{1, 0});
  config.ease_limit = 2;
  CHECK(solve_assignment(costs, config).slot_of == std::vector{0, 1});
}

TEST_CASE("an unscaled bid is best less second best plus epsilon") {
  AssignmentConfig config = by_algorithm("auction");
  config.epsilon = 0.5;
  config.epsilon_scaling = false;
  // Slot 0 rises by 2 + 0.5 for unit 0, and to 5.5 for unit 1; then slot 1 by 3.5 + 0.5 for unit 0.
  const Assignment result = solve_assignment(matrix_costs({{1, 3}, {1, 6}}), config);
  CHECK(result.slot_of == std::vector{1, 0});
  CHECK(result.work.bids == 3);
  CHECK(result.slot_duals == std::vector{-1.5, 0.0});
}

TEST_CASE("the auction does not crawl on ties or in a price war") {
  const int size = 200;
  const std::vector<Costs> problems = {matrix_costs(size, size, [](int, int) { return 7; }),
                                       matrix_costs(size, size, [](int, int) { return 0; }),
                                       matrix_costs(size, size, [](int, int column) { return column % 5; }),
                                       matrix_costs(size, size, [](int, int column) { return column == 0 ? 1e18 : 1; }),
                                       Costs(std::vector<Vec2>(size), lattice_points(size), Measure::distance)};
  for (const Costs& costs : problems) {
    for (const char* algorithm : {"auction", "hybrid"}) {
      const Assignment result = solve_assignment(costs, by_algorithm(algorithm));
      CHECK(consistent(costs, result));
      CHECK(result.work.bids < 300 * size);
    }
  }
  AssignmentConfig unscaled = by_algorithm("auction");
  unscaled.epsilon = 1e-9;
  unscaled.epsilon_scaling = false;
  CHECK(solve_assignment(matrix_costs({{1, 1, 1e18}, {1, 1, 1e18}, {1, 1, 1e18}}), unscaled).unplaced == 0);
}

TEST_CASE("a budget spreads the work over ticks and changes no bit") {
  for (const Costs& costs : varied_problems()) {
    for (const char* algorithm : {"auction", "hungarian", "hybrid", "bottleneck"}) {
      CAPTURE(algorithm, costs.rows());
      AssignmentConfig config = by_algorithm(algorithm);
      const Assignment at_once = solve_assignment(costs, config);
      config.work_per_tick = 7;
      AssignmentSolver solver(costs, config);
      const auto done = [&] { return solver.work().bids + solver.work().augmentations; };
      int ticks = 0;
      std::int64_t most = 0;
      for (bool ready = false; !ready; ++ticks) {
        const std::int64_t before = done();
        ready = solver.advance();
        most = std::max(most, done() - before);
      }
      CHECK(most == 7);
      CHECK(ticks > 25);
      CHECK(every_bit_of(solver.result()) == every_bit_of(at_once));
    }
  }
}

TEST_CASE("every instruction set and thread count gives the same assignment bits") {
  for (const Costs& costs : varied_problems()) {
    for (const Choice& algorithm : algorithm_choices()) {
      CAPTURE(algorithm.name, costs.rows());
      const AssignmentConfig config = by_algorithm(algorithm.name);
      const Assignment scalar = solve_assignment(costs, config, {.threads = 1, .simd = false});
      CHECK(consistent(costs, scalar));
      for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        const Assignment wide = solve_assignment(costs, config, {.threads = 2, .simd = true});
        hwy::SetSupportedTargetsForTest(0);
        CHECK(every_bit_of(wide) == every_bit_of(scalar));
      }
    }
  }
}

TEST_CASE("hungarian gives the same without room for a matrix") {
  const Costs costs = instance_costs("scatter", 400, 400);
  AssignmentConfig config = by_algorithm("hungarian");
  const Assignment stored = solve_assignment(costs, config);
  config.matrix_limit_mb = 1;
  CHECK(every_bit_of(solve_assignment(costs, config)) == every_bit_of(stored));
}

TEST_CASE("the optimum stands beside a result that placed as many") {
  AssignmentSolver greedy(matrix_costs({{1, 2}, {1, 9}}), by_algorithm("greedy"));
  REQUIRE(greedy.advance());
  CHECK(greedy.result().cost == 10);
  CHECK(greedy.optimum() == 3);
  AssignmentSolver short_of_one(matrix_costs({{1, 2}, {1, kForbidden}}), by_algorithm("greedy"));
  REQUIRE(short_of_one.advance());
  CHECK(!short_of_one.optimum());
}

TEST_CASE("costs that are no numbers are refused by row and column") {
  CHECK(mentions(error_of([] { matrix_costs({{1, 2, 3}, {4, 5, std::nan("")}}); }), "row 2, column 3"));
  CHECK(mentions(error_of([] { matrix_costs({{1, -kForbidden}}); }), "row 1, column 2"));
  const std::vector<Vec2> points = {{0, 0}, {std::nan(""), 0}};
  CHECK(mentions(error_of([&] { return Costs(points, points, Measure::distance); }), "unit 1"));
}

TEST_CASE("hard roles forbid, and soft roles cost up to a limit") {
  const UnitRoles archer{{"ranged"}, {{"caster", 4}}};
  AssignmentConfig config;
  CHECK(role_cost(archer, "ranged", config) == 0);
  CHECK(role_cost(archer, "", config) == 0);
  CHECK(role_cost(archer, "caster", config) == kForbidden);
  config.roles = "soft";
  CHECK(role_cost(archer, "caster", config) == 4);
  CHECK(role_cost(archer, "melee", config) == config.role_penalty);
  config.role_limit = 4;
  CHECK(role_cost(archer, "caster", config) == 4);
  CHECK(role_cost(archer, "melee", config) == kForbidden);
  config.roles = "ignore";
  CHECK(role_cost(archer, "melee", config) == 0);
}

}  // namespace muster::test
