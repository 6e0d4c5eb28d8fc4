#pragma once

#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

#include "muster/metrics/timeline.hpp"
#include "muster/simulation/simulation.hpp"

namespace muster {

/// Every built-in metric, in column order.
const std::vector<Metric>& metric_table();

/// A hash of the tick and of every unit's position, velocity and slot.
std::uint64_t state_hash(const State& state);

/// A step that a solid unit cannot make.
struct Violation {
  enum Kind : std::uint8_t { through_wall, through_unit, too_fast };

  int tick = 0;  ///< After the step.
  int unit = 0;
  Kind kind = through_wall;
  int other = -1;

  friend bool operator<(const Violation& a, const Violation& b) {
    return std::tie(a.tick, a.unit, a.kind, a.other) < std::tie(b.tick, b.unit, b.kind, b.other);
  }
};

/// Such as "unit 3 passes through unit 5 at tick 7".
std::string violations_in_words(std::span<const Violation> violations,
                                const std::function<std::string(int)>& name_of_unit);

class PositionObserver : public MetricObserver {
 public:
  /// The first few; complete after `finish`.
  virtual std::vector<Violation> first_violations() const = 0;
  /// What `finish` would give now; the run may go on.
  virtual std::vector<MetricValue> so_far() const = 0;
};

/// Keeps the built-in metrics of positions that were logged. If the map is empty and the missions have no views, there
/// are no walls. The first three must outlive the observer. Where top speeds are guessed, units may go `speed_slack`
/// times as fast.
std::unique_ptr<PositionObserver> watch_positions(const Scenario& scenario, const State& state,
                                                  const Executor& executor, Timeline timeline, double speed_slack = 1);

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
  /// The first few, after `finish`.
  std::vector<Violation> first_violations() const;

 private:
  struct Running {
    std::unique_ptr<MetricObserver> observer;
    std::vector<Metric> metrics;
  };
  std::vector<Running> running_;
};

}  // namespace muster
