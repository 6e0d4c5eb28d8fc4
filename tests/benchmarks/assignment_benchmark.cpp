#include <benchmark/benchmark.h>

#include <string>

#include "muster/assignment/solve.hpp"
#include "support/assignment_instances.hpp"

// Each solver on each family, costs included. Names are algorithm/family/cost/units.
namespace muster {
namespace {

void time_solver(benchmark::State& state, std::string_view algorithm, std::string_view family, Measure measure) {
  const int count = static_cast<int>(state.range(0));
  const test::PointSets points = test::make_instance(family, count, count);
  AssignmentConfig config;
  config.algorithm = algorithm;
  Assignment result;
  while (state.KeepRunning()) result = solve_assignment({points.units, points.slots, measure}, config);
  state.counters["costs_a_unit"] = static_cast<double>(result.work.costs_evaluated) / count;
  state.counters["bids_a_unit"] = static_cast<double>(result.work.bids) / count;
  if (result.lower_bound) state.counters["above_bound"] = result.cost / *result.lower_bound - 1;
}

[[maybe_unused]] const bool kRegistered = [] {
  for (const Choice& algorithm : algorithm_choices()) {
    for (const std::string_view family : {"scatter", "march", "reshape"}) {
      for (const Measure measure : {Measure::distance, Measure::squared}) {
        const std::string name = std::string(algorithm.name).append("/").append(family) +
                                 (measure == Measure::distance ? "/distance" : "/squared");
        auto* timed = benchmark::RegisterBenchmark(name.c_str(), time_solver, algorithm.name, family, measure);
        timed->Unit(benchmark::kMillisecond)->Arg(100)->Arg(1000);
        if (algorithm.name == "hybrid" || algorithm.name == "auction") timed->Arg(4000)->Arg(20'000);
        if (algorithm.name == "auction") timed->Arg(100'000);
      }
    }
  }
  return true;
}();

}  // namespace
}  // namespace muster
