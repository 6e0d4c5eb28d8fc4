#include <benchmark/benchmark.h>

#include <vector>

#include "muster/base/random.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/simulation/simulation.hpp"
#include "muster/world/map_generator.hpp"

namespace muster {
namespace {

// 18,000 orders to 24 units, one every ten ticks. Memory and the cost of a step must stay level.
void long_game(benchmark::State& state) {
  constexpr int kRounds = 18;
  constexpr int kOrdersInRound = 1000;
  Scenario scenario;
  scenario.map = Grid(48, 48);
  Group& squad = scenario.groups.emplace_back();
  squad.name = "squad";
  squad.count = 24;
  squad.spawn.around = Vec2{24, 24};
  for ([[maybe_unused]] auto run : state) {
    Simulation simulation(scenario);
    Random random(1);
    const double start_mb = peak_memory_mb();
    std::vector<double> round_ms;
    for (int round = 0; round < kRounds; ++round) {
      const Stopwatch watch;
      for (int given = 0; given < kOrdersInRound; ++given) {
        Order order;
        order.group = "squad";
        order.goal = {random.uniform(6, 42), random.uniform(6, 42)};
        simulation.give(order);
        for (int tick = 0; tick < 10; ++tick) simulation.step();
      }
      round_ms.push_back(watch.elapsed_ms());
    }
    state.counters["added_mb"] = peak_memory_mb() - start_mb;
    state.counters["last_over_first"] = round_ms.back() / round_ms.front();
  }
}

// 1,000 units, ten seconds into a trip across a 512 by 512 map of rooms.
void copy(benchmark::State& state, const char* model) {
  Scenario scenario;
  GeneratorConfig rooms;
  rooms.kind = "rooms";
  rooms.room_size = 60;
  rooms.passage_width = 10;
  scenario.map = generate_map(rooms, 512, 512, 1);
  Group& army = scenario.groups.emplace_back();
  army.name = "army";
  army.count = 1000;
  army.spawn.around = Vec2{30, 30};
  Order& order = scenario.orders.emplace_back();
  order.group = "army";
  order.goal = {470, 470};
  order.tactics.movement.model = model;
  Simulation simulation(scenario);
  while (simulation.state().tick < 200) simulation.step();
  for ([[maybe_unused]] auto run : state) {
    Simulation saved = simulation;
    benchmark::DoNotOptimize(saved);
  }
}

BENCHMARK_CAPTURE(copy, steering, "steering")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(copy, orca, "orca")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(copy, tiles, "tiles")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(copy, pibt, "pibt")->Unit(benchmark::kMillisecond);
BENCHMARK(long_game)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace muster
