// What keeping every metric adds to a run: `overhead_percent` is metrics_ms over the simulation's own time.
#include <benchmark/benchmark.h>

#include <cmath>

#include "muster/base/random.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/metrics/crossings.hpp"
#include "muster/metrics/metrics.hpp"
#include "muster/world/map_generator.hpp"

namespace muster {
namespace {

/// A crowd crosses `widths` of its own width into a grid, on a map of that generator's kind.
Scenario march(const std::string& kind, int count, double widths, const std::string& algorithm) {
  const double crowd = 1.5 * std::sqrt(count);
  const int width = static_cast<int>((widths + 1.6) * crowd);
  const int height = static_cast<int>(2 * crowd);
  Scenario scenario;
  scenario.ticks = 50'000;
  GeneratorConfig generator;
  generator.kind = kind;
  scenario.map = generate_map(generator, width, height, 1);
  scenario.tactics.assignment.algorithm = algorithm;
  scenario.tactics.assignment.gap_limit = 0;
  Group& group = scenario.groups.emplace_back();
  group.name = "army";
  group.count = count;
  group.spawn.around = Vec2{0.8 * crowd, crowd};
  group.tactics = scenario.tactics;
  Order& order = scenario.orders.emplace_back();
  order.group = group.name;
  order.goal = {width - 0.8 * crowd, crowd};
  order.tactics = scenario.tactics;
  return scenario;
}

void measure(benchmark::State& timer, const Scenario& scenario) {
  double simulation_ms = 0, observing_ms = 0, finishing_ms = 0, unit_steps = 0;
  while (timer.KeepRunning()) {
    Simulation simulation(scenario);
    MetricRecorder recorder(simulation);
    while (!simulation.finished()) {
      simulation.step();
      simulation_ms += simulation.state().tally.last_tick_ms;
      const ScopedTimer observing(observing_ms);
      recorder.observe();
    }
    const ScopedTimer finishing(finishing_ms);
    benchmark::DoNotOptimize(recorder.finish());
    unit_steps += static_cast<double>(simulation.state().units.size()) * simulation.state().tick;
  }
  timer.counters["overhead_percent"] = 100 * (observing_ms + finishing_ms) / simulation_ms;
  timer.counters["simulate_ns"] = 1e6 * simulation_ms / unit_steps;
  timer.counters["observe_ns"] = 1e6 * observing_ms / unit_steps;
  timer.counters["finish_ns"] = 1e6 * finishing_ms / unit_steps;
}

void whole_run(benchmark::State& timer, const char* kind, const char* algorithm) {
  measure(timer, march(kind, static_cast<int>(timer.range(0)), 4, algorithm));
}

/// The end of a run costs the same however short it was, so this overstates the overhead of a whole one.
void first_200_ticks(benchmark::State& timer) {
  Scenario scenario = march("scattered", static_cast<int>(timer.range(0)), 1.5, "auction");
  scenario.ticks = 200;
  measure(timer, scenario);
}

/// A march in which each unit's slot is `disorder` of the way from its own place in the crowd to a random one.
void planned_crossings(benchmark::State& timer, double disorder) {
  const double side = 1.5 * std::sqrt(timer.range(0));
  Random random(1);
  const auto anywhere = [&] { return Vec2{random.uniform(0, side), random.uniform(0, side)}; };
  std::vector<Vec2> starts, slots;
  for (int unit = 0; unit < timer.range(0); ++unit) {
    starts.push_back(anywhere());
    slots.push_back(Vec2{1.5 * side, 0.5 * side} + starts.back() * (1 - disorder) + anywhere() * disorder);
  }
  while (timer.KeepRunning()) benchmark::DoNotOptimize(count_line_crossings(starts, slots, Executor()));
}

BENCHMARK_CAPTURE(planned_crossings, orderly, 0.02)->Arg(100'000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(planned_crossings, random, 1.0)->Arg(100'000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(whole_run, open, "open", "hybrid")->Arg(300)->Arg(2000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(whole_run, open_greedy, "open", "greedy")->Arg(300)->Arg(2000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(whole_run, obstacles, "scattered", "hybrid")->Arg(300)->Arg(2000)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(whole_run, door, "chokepoint", "hybrid")->Arg(300)->Arg(2000)->Unit(benchmark::kMillisecond);
BENCHMARK(first_200_ticks)->Arg(10'000)->Arg(100'000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace muster
