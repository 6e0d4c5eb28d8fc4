#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/squads/order.hpp"

namespace muster {

struct Scenario;
struct State;

/// `std::monostate` is an undefined value.
using MetricValue = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

enum class Better : std::uint8_t { lower, higher, neither };

/// What sets a metric apart; a row may have several, joined by |.
enum MetricTrait : std::uint16_t {
  // A log shows it, given that much. With none of these it takes a simulation.
  kFromPositions = 1 << 0,
  kFromMap = 1 << 1,
  kFromSlots = 1 << 2,
  kFromAssignment = 1 << 3,
  // It is among the few that are shown when these compete.
  kTellsAlgorithms = 1 << 4,
  kTellsNavigators = 1 << 5,
  kTellsModels = 1 << 6,
  kTellsAll = kTellsAlgorithms | kTellsNavigators | kTellsModels,
  kSafety = 1 << 7,     ///< One run that is far worse in it fails a gate.
  kNoNumber = 1 << 8,   ///< Nothing can be ranked by it.
  kNotGated = 1 << 9,   ///< Unless a rule names it.
  kDecisive = 1 << 10,  ///< A gate spends most of its risk on it, and must rule out a large regression.
};

/// Its texts must outlive the registry, as literals do.
struct Metric {
  std::string_view name;
  std::string_view unit;
  std::string_view help;
  Better better = Better::lower;
  unsigned traits = 0;
  double slack = 0;  ///< A change that a gate lets pass, in its unit.

  /// Times and memory are measured; all else is a pure function of scenario and seed.
  bool measured() const { return name.ends_with("_ms") || name.ends_with("_mb"); }
};

/// Watches one run for some metrics.
class MetricObserver {
 public:
  virtual ~MetricObserver() = default;
  /// Called after every step.
  virtual void observe() = 0;
  /// One value for each of its metrics.
  virtual std::vector<MetricValue> finish() = 0;
};

struct MetricSource {
  std::vector<Metric> metrics;
  /// Called before the first step. The arguments outlive the observer.
  std::function<std::unique_ptr<MetricObserver>(const Scenario&, const State&, const Executor&)> watch;
};

/// Defined by the folder `metrics`.
MetricSource built_in_metrics();

/// The metrics of a run, in column order.
class MetricCatalogue {
 public:
  MetricCatalogue() { add(built_in_metrics()); }

  /// Throws InputError if a name is empty or taken.
  void add(MetricSource source);
  const std::vector<MetricSource>& sources() const { return sources_; }
  const std::vector<Metric>& table() const { return table_; }

 private:
  std::vector<MetricSource> sources_;
  std::vector<Metric> table_;
};

/// The shapes, algorithms, navigators, movement models and metrics of a simulation. It starts with the built-in ones;
/// add your own, and pass it to the Simulation.
struct Registry : Methods {
  MetricCatalogue metrics;

  static const Registry& built_in();
};

}  // namespace muster
