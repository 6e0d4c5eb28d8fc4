#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "muster/simulation/simulation.hpp"

namespace muster {

/// Every built-in metric, in column order.
const std::vector<Metric>& metric_table();

/// A hash of the tick and of every unit's position, velocity and slot.
std::uint64_t state_hash(const State& state);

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
