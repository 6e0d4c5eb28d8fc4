#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "muster/simulation/simulation.hpp"

namespace muster {

/// `std::monostate` is an undefined value.
using MetricValue = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

enum class Better : std::uint8_t { lower, higher, neither };

struct Metric {
  std::string_view name;
  std::string_view unit;
  std::string_view help;
  Better better = Better::lower;

  /// Times and memory are measured; all else is a pure function of scenario and seed.
  bool measured() const { return name.ends_with("_ms") || name.ends_with("_mb"); }
};

/// Every metric, in column order.
const std::vector<Metric>& metric_table();

/// A hash of the tick and of every unit's position, velocity and slot.
std::uint64_t state_hash(const State& state);

/// Watches one simulation from before its first step.
class MetricRecorder {
 public:
  explicit MetricRecorder(const Simulation& simulation)
      : MetricRecorder(simulation.scenario(), simulation.state(), simulation.executor()) {}
  /// For a state that something else advances. All three must outlive the recorder.
  MetricRecorder(const Scenario& scenario, const State& state, const Executor& executor);
  ~MetricRecorder();

  /// Call after every step.
  void observe();
  /// One value for each row of `metric_table()`.
  std::vector<MetricValue> finish();

 private:
  struct Observers;
  std::unique_ptr<Observers> observers_;
};

}  // namespace muster
