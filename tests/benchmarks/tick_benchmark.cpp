#include <benchmark/benchmark.h>

#include "benchmarks/crossing_blocks.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/simulation/simulation.hpp"

namespace muster {
namespace {

// Every tick but the first, which serves the orders.
void crossing(benchmark::State& state, const char* model, bool simd) {
  const auto units = static_cast<int>(state.range(0));
  const Scenario scenario = scenes::CrossingBlocks(units, static_cast<int>(state.range(1))).scenario(model);
  double total_ms = 0;
  for ([[maybe_unused]] auto run : state) {
    Simulation simulation(scenario, {.threads = static_cast<int>(state.range(2)), .simd = simd});
    simulation.step();
    const Stopwatch watch;
    while (!simulation.finished()) simulation.step();
    total_ms += watch.elapsed_ms();
    state.SetIterationTime(watch.elapsed_ms() / 1e3);
    state.counters["neighbours_tested"] =
        static_cast<double>(simulation.state().tally.motion.neighbours_tested) / units / scenario.ticks;
  }
  state.counters["ns_a_unit_step"] =
      total_ms * 1e6 / static_cast<double>(state.iterations()) / units / (scenario.ticks - 1);
  state.SetLabel(instruction_set(simd));
}

void named(benchmark::internal::Benchmark* family) {
  family->ArgNames({"units", "meetings", "threads"})->UseManualTime()->Unit(benchmark::kMillisecond);
}

// Ten meetings of 10,000 are as crowded as one; a single meeting of 100,000 has a smaller share in the melee.
BENCHMARK_CAPTURE(crossing, orca, "orca", true)
    ->Apply(named)
    ->Args({1000, 1, 1})
    ->Args({10000, 1, 1})
    ->ArgsProduct({{100000}, {1, 10}, {1, 2}});
BENCHMARK_CAPTURE(crossing, orca_scalar, "orca", false)->Apply(named)->Args({1000, 1, 1});
BENCHMARK_CAPTURE(crossing, steering, "steering", true)->Apply(named)->Args({10000, 1, 1});
BENCHMARK_CAPTURE(crossing, flocking, "flocking", true)->Apply(named)->Args({10000, 1, 1});

}  // namespace
}  // namespace muster
