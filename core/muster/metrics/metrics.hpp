#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "muster/metrics/timeline.hpp"
#include "muster/simulation/simulation.hpp"

namespace muster {

/// Every built-in metric, in column order.
const std::vector<Metric>& metric_table();

/// A hash of the tick and of every unit's position, velocity and slot.
std::uint64_t state_hash(const State& state);

/// Keeps the built-in metrics of positions that were logged. If the map is empty and the missions have no views, there
/// are no walls. The first three must outlive the observer.
std::unique_ptr<MetricObserver> watch_positions(const Scenario& scenario, const State& state, const Executor& executor,
                                                Timeline timeline);

/// Watches one simulation from before its first step.
class MetricRecorder {
 public:
  explicit MetricRecorder(const Simulation& simulation)
      : MetricRecorder(simulation.scenario(), simulation.state(), simulation.executor(),
                       simulation.registry().metrics) {}
  /// For a state that something else advances. The first three must outlive the recorder.
  MetricRecorder(const Scenario& scenario, const State& state, const Executor& executor,
                 const MetricCatalogue& metrics = Registry::built_in().metrics);

  /// Call after every step.
  void observe();
  /// One value for each row of the registry's `metrics.table()`, which starts with `metric_table()`.
  std::vector<MetricValue> finish();

 private:
  struct Running {
    std::unique_ptr<MetricObserver> observer;
    std::vector<Metric> metrics;
  };
  std::vector<Running> running_;
};

}  // namespace muster
