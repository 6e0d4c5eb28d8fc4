#include <algorithm>
#include <numeric>
#include <tuple>

#include "assignment/problems.hpp"

namespace muster::test {
namespace {

/// Unplaced units, the costliest pair (if it counts) and the total: the order in which results compare.
using Score = std::tuple<int, double, double>;

Score best_of_all(const Costs& costs, bool longest_counts, int row = 0, unsigned used = 0,
                  Score so_far = {0, -kForbidden, 0}) {
  if (row == costs.rows()) return so_far;
  const auto [unplaced, longest, total] = so_far;
  Score best = best_of_all(costs, longest_counts, row + 1, used, {unplaced + 1, longest, total});
  for (int column = 0; column < costs.columns(); ++column) {
    const double cost = costs.at(row, column);
    if ((used >> column & 1) != 0 || cost == kForbidden) continue;
    const Score next = {unplaced, longest_counts ? std::max(longest, cost) : longest, total + cost};
    best = std::min(best, best_of_all(costs, longest_counts, row + 1, used | 1U << column, next));
  }
  return best;
}

double costliest_pair(const Costs& costs, const Assignment& result) {
  double costliest = -kForbidden;
  for (int row = 0; row < costs.rows(); ++row) {
    if (result.slot_of[row] != kUnassigned) costliest = std::max(costliest, costs.at(row, result.slot_of[row]));
  }
  return costliest;
}

/// Checks the duals against every pair, and returns the bound that they prove.
double proven_bound(const Costs& costs, const Assignment& result) {
  REQUIRE(consistent(costs, result));
  REQUIRE(std::ssize(result.unit_duals) == costs.rows());
  REQUIRE(std::ssize(result.slot_duals) == costs.columns());
  double excess = 0;
  for (int row = 0; row < costs.rows(); ++row) {
    for (int column = 0; column < costs.columns(); ++column) {
      excess = std::max(excess, result.unit_duals[row] + result.slot_duals[column] - costs.at(row, column));
    }
  }
  const double lowest_dual = *std::min_element(result.slot_duals.begin(), result.slot_duals.end());
  CHECK(excess <= 1e-12 * (1 + std::abs(result.cost)) - 1e-14 * lowest_dual);
  const std::vector<double>& larger = costs.rows() > costs.columns() ? result.unit_duals : result.slot_duals;
  CHECK(*std::max_element(larger.begin(), larger.end()) <= 0);
  return std::accumulate(result.unit_duals.begin(), result.unit_duals.end(), 0.0) +
         std::accumulate(result.slot_duals.begin(), result.slot_duals.end(), 0.0);
}

void check_by_duals(const Costs& costs) {
  double optimum = 0;
  for (const char* algorithm : {"hungarian", "hybrid"}) {
    CAPTURE(algorithm);
    const Assignment result = solve_assignment(costs, by_algorithm(algorithm));
    optimum = result.cost;
    CHECK(proven_bound(costs, result) == Approx(optimum).epsilon(1e-11).margin(1e-9));
  }
  const Assignment auction = solve_assignment(costs, by_algorithm("auction"));
  CHECK(proven_bound(costs, auction) <= optimum + 1e-9 * (1 + std::abs(optimum)));
  CHECK(auction.cost - auction.lower_bound.value_or(-kForbidden) <= 0.001 * std::abs(optimum) + 1e-9);
}

}  // namespace

TEST_CASE("exact algorithms, bottleneck and auction agree with brute force") {
  Random random(1);
  for (int trial = 0; trial < 600; ++trial) {
    CAPTURE(trial);
    const int rows = random.below(7);
    const Costs costs = random_costs(rows, random.below(7), 0.3 * (trial % 3), random);
    for (const std::string algorithm : {"hungarian", "hybrid", "auction", "bottleneck"}) {
      CAPTURE(algorithm);
      AssignmentConfig config = by_algorithm(algorithm);
      config.epsilon = 0.125;  // Less than 1 in all, so whole costs leave no room for error.
      config.epsilon_scaling = trial % 2 == 0;
      const Assignment result = solve_assignment(costs, config);
      const bool longest = algorithm == "bottleneck";
      REQUIRE(consistent(costs, result));
      REQUIRE(Score{result.unplaced, longest ? costliest_pair(costs, result) : -kForbidden, result.cost} ==
              best_of_all(costs, longest));
    }
  }
}

TEST_CASE("duals prove large geometric assignments optimal") {
  for (const char* family : {"scatter", "march", "reshape", "shift", "ring"}) {
    for (const Measure measure : {Measure::distance, Measure::squared}) {
      for (const auto& [units, slots] : {std::pair(403, 403), {290, 333}, {301, 299}, {160, 700}}) {
        CAPTURE(family, measure, units, slots);
        check_by_duals(instance_costs(family, units, slots, measure));
      }
    }
  }
}

TEST_CASE("duals prove degenerate points and mixed speeds optimal") {
  Random random(2);
  const int count = 260;
  std::vector<Vec2> line(count);
  std::vector<Vec2> clumps(count);
  std::vector<Vec2> remote(count);
  std::vector<double> speeds(count);
  for (int i = 0; i < count; ++i) {
    line[i] = Vec2{3, 4} * random.below(90);
    clumps[i] = {500.0 * random.below(3), i % 2 * 1e-3};
    remote[i] = {1e6 + random.uniform(), 1e6 + random.uniform()};
    speeds[i] = 1 + random.below(4);
  }
  const std::vector<std::vector<Vec2>> sets = {line, clumps, remote, lattice_points(count), std::vector<Vec2>(count)};
  for (std::size_t units = 0; units < sets.size(); ++units) {
    for (std::size_t slots = 0; slots < sets.size(); ++slots) {
      CAPTURE(units, slots);
      check_by_duals({sets[units], sets[slots], Measure::distance});
      check_by_duals({sets[units], sets[slots], Measure::squared});
      check_by_duals({sets[units], std::span(sets[slots]).first(count - 20 * units), Measure::distance, speeds});
    }
  }
}

TEST_CASE("large matrices with forbidden pairs place as many as can be, at the least cost") {
  Random random(3);
  for (int trial = 0; trial < 12; ++trial) {
    CAPTURE(trial);
    const Costs costs = random_costs(320 + 15 * (trial % 3), 335, trial < 6 ? 0.5 : 0.99, random);
    const Assignment plain = solve_assignment(costs, by_algorithm("hungarian"));
    if (trial < 6) check_by_duals(costs);
    // The same problem with nothing forbidden: leaving a unit out costs more than any assignment.
    const double penalty = 1e6;
    const Costs priced = matrix_costs(costs.rows(), costs.columns() + costs.rows(), [&](int row, int column) {
      return column < costs.columns() ? std::min(costs.at(row, column), 2 * penalty) : penalty;
    });
    CHECK(solve_assignment(priced, by_algorithm("hungarian")).cost == plain.cost + penalty * plain.unplaced);
    const Assignment hybrid = solve_assignment(costs, by_algorithm("hybrid"));
    CHECK(consistent(costs, hybrid));
    CHECK(std::pair(hybrid.unplaced, hybrid.cost) == std::pair(plain.unplaced, plain.cost));
  }
}

TEST_CASE("huge costs that can be avoided do not blur the small ones") {
  Random random(4);
  for (const double huge_share : {0.02, 0.5, 0.98}) {
    for (const int size : {5, 200}) {
      CAPTURE(huge_share, size);
      const Costs mixed = matrix_costs(size, size, [&](int row, int column) {
        return row != column && random.uniform() < huge_share ? 1e18 : random.uniform(1, 2);
      });
      Costs small = mixed;
      small.forbid_above(2);
      const double optimum = solve_assignment(small, by_algorithm("hungarian")).cost;
      CHECK(solve_assignment(mixed, by_algorithm("hungarian")).cost == optimum);
      CHECK(solve_assignment(mixed, by_algorithm("hybrid")).cost == optimum);
      CHECK(solve_assignment(mixed, by_algorithm("auction")).cost <= optimum * 1.001);
    }
  }
}

TEST_CASE("hybrid does hardly more work than hungarian where all rows tie on the same columns") {
  const int size = GENERATE(200, 600);
  const PointSets points = make_instance("march", size, size);
  const Costs costs = matrix_costs(
      size, size, [&](int unit, int slot) { return std::floor(distance(points.units[unit], points.slots[slot]) / 6); });
  const Assignment plain = solve_assignment(costs, by_algorithm("hungarian"));
  const Assignment hybrid = solve_assignment(costs, by_algorithm("hybrid"));
  CHECK(hybrid.cost == plain.cost);
  CHECK(5 * hybrid.work.costs_evaluated < 6 * plain.work.costs_evaluated);
}

TEST_CASE("hybrid does less work than hungarian where all routes share a gate and only tiny terms decide") {
  constexpr int kSize = 700;
  const PointSets points = make_instance("march", kSize, kSize);
  const Costs costs = matrix_costs(kSize, kSize, [&](int unit, int slot) {
    const Vec2 from = points.units[unit];
    const Vec2 to = points.slots[slot];
    return std::floor(length(from)) * 1.25 + std::floor(length(to)) * 1.25 + 0x1p-24 * distance(from, to);
  });
  const Assignment plain = solve_assignment(costs, by_algorithm("hungarian"));
  const Assignment hybrid = solve_assignment(costs, by_algorithm("hybrid"));
  CHECK(std::abs(hybrid.cost - plain.cost) <= 1e-12 * plain.cost);
  CHECK(2 * hybrid.work.costs_evaluated < plain.work.costs_evaluated);
}

TEST_CASE("hybrid is exact whichever way a large matrix sends it") {
  constexpr int kSize = 2000;
  Random random(5);
  const PointSets points = make_instance("scatter", kSize, kSize);
  const auto solved = [&](const std::function<double(int, int)>& cost) {
    const Costs costs = matrix_costs(kSize, kSize, cost);
    const Assignment result = solve_assignment(costs, by_algorithm("hybrid"));
    CHECK(proven_bound(costs, result) == Approx(result.cost).epsilon(1e-11).margin(1e-9));
    return result.work;
  };
  CHECK(solved([&](int, int) { return random.below(50); }).bids == 0);
  CHECK(solved([&](int unit, int slot) { return std::floor(distance(points.units[unit], points.slots[slot])); }).bids >
        0);
  CHECK(solved([&](int unit, int slot) {
          return unit != slot && random.below(2) == 0 ? kForbidden : random.uniform();
        }).bids > 0);
  CHECK(solved([&](int, int) { return random.below(9) == 0 ? 1e18 : random.uniform(); }).bids > 0);
}

TEST_CASE("hybrid holds no auction for a formation that keeps its shape, and is exact with a straggler") {
  const std::vector<Vec2> units = circle_points(1600);
  std::vector<Vec2> slots = units;
  for (Vec2& slot : slots) slot += {2000, 330};
  const bool straggler = GENERATE(false, true);
  if (straggler) slots[700] = slots[703];
  const Costs costs(units, slots, Measure::squared);
  AssignmentConfig config = by_algorithm("hybrid");
  const Assignment result = solve_assignment(costs, config);
  CHECK(proven_bound(costs, result) == Approx(result.cost).epsilon(1e-11));
  CHECK((result.work.bids > 0) == straggler);
  config.work_per_tick = 99;
  CHECK(solve_assignment(costs, config).slot_of == result.slot_of);
}

TEST_CASE("by distance, hybrid holds no auction for a shape that marches in any direction, its units in any order") {
  const Vec2 march = GENERATE(Vec2{70, 0}, Vec2{-700, 410}, Vec2{3, -8});
  std::vector<Vec2> slots = lattice_points(900);
  std::vector<int> order = first_indices(900);
  Random random(5);
  shuffle_items(order, random);
  std::vector<Vec2> units(order.size());
  std::ranges::transform(order, units.begin(), [&](int slot) { return slots[slot]; });
  for (Vec2& slot : slots) slot += march;
  const Assignment kept = solve_assignment(Costs(units, slots, Measure::distance), by_algorithm("hybrid"));
  // By the triangle inequality, no trips are shorter in all than the centre's.
  CHECK(kept.cost == Approx(900 * length(march)).epsilon(1e-12));
  CHECK(kept.work.bids == 0);

  units[77] += {0.5, 0.4};
  const Costs costs(units, slots, Measure::distance);
  const Assignment with_straggler = solve_assignment(costs, by_algorithm("hybrid"));
  CHECK(proven_bound(costs, with_straggler) == Approx(with_straggler.cost).epsilon(1e-11));
}

TEST_CASE("with slots bidding in turn, results are proven, and the same under a budget") {
  const Costs costs = instance_costs("reshape", 4200, 4200);
  const Assignment exact = solve_assignment(costs, by_algorithm("hybrid"));
  CHECK(proven_bound(costs, exact) == Approx(exact.cost).epsilon(1e-11));
  AssignmentConfig config = by_algorithm("auction");
  const Assignment auction = solve_assignment(costs, config);
  CHECK(auction.cost - auction.lower_bound.value_or(0) <= 0.001 * exact.cost);
  CHECK(auction.lower_bound <= exact.cost);
  CHECK(auction.work.bids < 45 * 4200);
  config.work_per_tick = 777;
  CHECK(solve_assignment(costs, config).slot_of == auction.slot_of);
}

TEST_CASE("the auction is within epsilon a unit of the optimum, with and without scaling") {
  for (const char* family : {"scatter", "march"}) {
    for (const auto& [units, slots] : {std::pair(150, 150), {90, 200}, {200, 90}}) {
      const Costs costs = instance_costs(family, units, slots);
      const double optimum = solve_assignment(costs, by_algorithm("hungarian")).cost;
      for (const double epsilon : {0.02, 0.5, 10.0}) {
        for (const bool scaling : {true, false}) {
          CAPTURE(family, units, slots, epsilon, scaling);
          AssignmentConfig config = by_algorithm("auction");
          config.epsilon = epsilon;
          config.epsilon_scaling = scaling;
          const Assignment result = solve_assignment(costs, config);
          CHECK(result.epsilon.value_or(0) == Approx(epsilon));
          CHECK(result.cost <= optimum + std::min(units, slots) * epsilon);
          CHECK(result.cost <= proven_bound(costs, result) + std::min(units, slots) * epsilon * (1 + 1e-9));
        }
      }
    }
  }
}

TEST_CASE("bottleneck's longest trip cannot be shortened at a size beyond brute force") {
  const Costs costs = instance_costs("scatter", 300, 300);
  const Assignment result = solve_assignment(costs, by_algorithm("bottleneck"));
  REQUIRE(result.unplaced == 0);
  Costs capped = costs;
  capped.forbid_above(costliest_pair(costs, result));
  CHECK(solve_assignment(capped, by_algorithm("hungarian")).cost == Approx(result.cost).epsilon(1e-12));
  capped.forbid_above(std::nextafter(costliest_pair(costs, result), 0));
  CHECK(solve_assignment(capped, by_algorithm("hungarian")).unplaced > 0);
}

}  // namespace muster::test
