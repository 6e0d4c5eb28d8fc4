// An assignment algorithm and a metric from outside the library, raced against a built-in algorithm.
#include <algorithm>
#include <cstdio>
#include <exception>
#include <numeric>
#include <vector>

#include "muster/metrics/metrics.hpp"
#include "muster/simulation/simulation.hpp"

namespace {

/// The unit whose cheapest slot costs most chooses first.
std::vector<int> farthest_first(const muster::Costs& costs, const muster::SolverContext& /*context*/) {
  std::vector<bool> taken(costs.columns());
  const auto cheapest_free = [&](int unit) {
    std::pair<double, int> best = {muster::kForbidden, muster::kUnassigned};
    for (int slot = 0; slot < costs.columns(); ++slot) {
      if (!taken[slot] && costs.at(unit, slot) < best.first) best = {costs.at(unit, slot), slot};
    }
    return best;
  };
  std::vector<int> turns(costs.rows());
  std::iota(turns.begin(), turns.end(), 0);
  std::ranges::stable_sort(turns, {}, [&](int unit) { return -cheapest_free(unit).first; });

  std::vector<int> slot_of(costs.rows());
  for (const int unit : turns) {
    slot_of[unit] = cheapest_free(unit).second;
    if (slot_of[unit] != muster::kUnassigned) taken[slot_of[unit]] = true;
  }
  return slot_of;
}

/// How far the crowd was ever strung out along x.
class SpreadObserver : public muster::MetricObserver {
 public:
  explicit SpreadObserver(const muster::State& state) : state_(state) {}

  void observe() override {
    const auto [rear, front] = std::ranges::minmax(state_.units.position, {}, &muster::Vec2::x);
    widest_ = std::max(widest_, front.x - rear.x);
  }
  std::vector<muster::MetricValue> finish() override { return {widest_}; }

 private:
  const muster::State& state_;
  double widest_ = 0;
};

muster::Scenario make_scenario(const char* algorithm) {
  muster::Scenario scenario;
  scenario.map = muster::Grid(80, 40);
  muster::Group& squad = scenario.groups.emplace_back();
  squad.name = "squad";
  squad.count = 40;
  squad.spawn.around = muster::Vec2{12, 20};
  muster::Order& order = scenario.orders.emplace_back();
  order.group = "squad";
  order.goal = {64, 20};
  order.tactics.assignment.algorithm = algorithm;
  return scenario;
}

}  // namespace

int main() try {
  muster::Registry registry;
  registry.algorithms.add({"farthest_first", "The farthest unit chooses first", muster::at_once(farthest_first)});
  registry.metrics.add({{{"spread", "cells", "Greatest length of the crowd along x."}},
                        [](const muster::Scenario&, const muster::State& state, const muster::Executor&) {
                          return std::make_unique<SpreadObserver>(state);
                        }});

  bool all_arrived = true;
  for (const char* algorithm : {"hungarian", "farthest_first"}) {
    muster::Simulation simulation(make_scenario(algorithm), registry);
    muster::MetricRecorder recorder(simulation);
    while (!simulation.finished()) {
      simulation.step();
      recorder.observe();
    }
    const std::vector<muster::MetricValue> values = recorder.finish();
    const auto value = [&](const char* name) { return values[muster::index_named(registry.metrics.table(), name)]; };
    std::printf("%-15s spread %5.1f cells, %4.1f%% over the least total distance\n", algorithm,
                std::get<double>(value("spread")), 100 * std::get<double>(value("assignment_gap")));
    all_arrived = all_arrived && std::get<std::int64_t>(value("arrived")) == 40;
  }
  return all_arrived ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
