// Delta debugging, after Zeller and Hildebrandt, "Simplifying and isolating failure-inducing input" (2002).
#include "muster/lab/explain/shrink.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/base/stopwatch.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/report.hpp"
#include "muster/lab/explain/lost_time.hpp"
#include "muster/lab/explain/scenario_cuts.hpp"
#include "muster/metrics/metrics.hpp"
#include "muster/spatial/box.hpp"

namespace muster {
namespace {

constexpr double kLeastDelay = 0.5;  // Seconds.
constexpr double kSamePlace = 7;     // Cells.

struct Trial {
  std::vector<MetricValue> values;
  std::vector<LostTime::Place> places;
  Box ground;  ///< Wherever units went or were sent.
  bool passes_by_design = false;

  double metric(std::string_view name) const {
    const MetricValue& value = values[index_named(metric_table(), name)];
    if (const auto* count = std::get_if<std::int64_t>(&value)) return static_cast<double>(*count);
    return std::holds_alternative<double>(value) ? std::get<double>(value) : NAN;
  }
};

/// A metric above a bound, with time lost at a place.
struct Trouble {
  std::string metric;
  double bound = 0;
  std::optional<Vec2> place = {};

  bool shows_in(const Trial& trial) const {
    return trial.metric(metric) > bound &&
           (!place || (!trial.places.empty() && distance(trial.places.front().at, *place) <= kSamePlace));
  }
};

Trouble trouble_in(const Trial& trial) {
  const std::optional<Vec2> place = trial.places.empty() ? std::nullopt : std::optional(trial.places.front().at);
  if (trial.metric("stuck") > 0) return {"stuck", 0, place};
  if (trial.metric("violations") > 0 && !trial.passes_by_design) return {"violations"};
  for (const char* metric : {"worst_delay", "mean_order_delay"}) {
    if (trial.metric(metric) >= kLeastDelay) return {metric, std::floor(5 * trial.metric(metric)) / 10, place};
  }
  throw InputError(
      "--shrink: nobody in this run is stuck or late, so there is no trouble to keep; choose another with --run");
}

class Shrinker {
 public:
  Shrinker(Scenario scenario, const Plugins& plugins, double budget)
      : plugins_(plugins),
        budget_ms_(1000 * budget),
        best_(std::move(scenario)),
        trial_(run(best_, nullptr).value_or(Trial())),
        trouble_(trouble_in(trial_)) {}

  Shrunk shrink() {
    const Units units = Simulation(best_, *plugins_.registry()).state().units;
    const bool listed = keep(with_listed_starts(best_, units, true)) || keep(with_listed_starts(best_, units, false));
    for (bool smaller = true; smaller;) {
      smaller = crop();
      smaller = cut_runs([&] { return std::ssize(best_.events); }, without_events) || smaller;
      smaller = cut_runs([&] { return std::ssize(best_.orders); }, without_orders) || smaller;
      smaller = (listed && cut_runs([&] { return listed_units(best_); }, without_units)) || smaller;
    }
    const std::string finding = fmt::format("{} is {}{}", trouble_.metric, rounded(trial_.metric(trouble_.metric)),
                                            trouble_.place ? fmt::format(", with most time lost near [{:.0f}, {:.0f}]",
                                                                         trouble_.place->x, trouble_.place->y)
                                                           : "");
    return {scenario_text(best_, plugins_.registry(), {trouble_.metric, {}, trouble_.bound},
                          fmt::format("Shrunk from seed {} of {}: {}.", best_.seed, best_.name, finding)),
            fmt::format("{} and {} on {} x {} cells, where {}",
                        counted(static_cast<std::size_t>(trial_.metric("units")), "unit"),
                        counted(best_.orders.size(), "order"), best_.map.width(), best_.map.height(), finding)};
  }

 private:
  bool out_of_time() const { return watch_.elapsed_ms() > budget_ms_; }

  std::optional<Trial> run(const Scenario& scenario, const Trouble* sought) const {
    plugins_.begin_run(scenario.seed);
    Simulation simulation(scenario, *plugins_.registry());
    MetricRecorder metrics(simulation);
    Recorder recorder(simulation, scenario.ticks);
    while (!simulation.finished()) {
      if (sought && out_of_time()) return {};
      simulation.step();
      metrics.observe();
      recorder.observe();
    }
    const Recording recording = recorder.finish();
    Trial trial = {metrics.finish(), {}, {}, passes_through_units(simulation.state())};
    if (!sought || trial.metric(sought->metric) > sought->bound) trial.places = find_lost_time(recording).places;
    for (const Recording::Leg& leg : recording.legs) trial.ground.add(leg.slot);
    for (const std::vector<Vec2>& frame : recording.frames) {
      for (const Vec2 position : frame) {
        if (!std::isnan(position.x)) trial.ground.add(position);
      }
    }
    plugins_.end_run();
    return trial;
  }

  /// Whether the trouble remains in this scenario, which is then the best. Its map starts at `origin` of the best's.
  bool keep(Scenario scenario, Vec2 origin = {}) {
    Trouble trouble = trouble_;
    if (trouble.place) *trouble.place -= origin;
    try {
      std::optional<Trial> trial = out_of_time() ? std::nullopt : run(scenario, &trouble);
      if (!trial || !trouble.shows_in(*trial)) return false;
      trial_ = std::move(*trial);
    } catch (const InputError&) {
      return false;  // Something that is left needs what was cut.
    }
    best_ = std::move(scenario);
    trouble_ = trouble;
    return true;
  }

  /// Tries to do without all items, each half, each quarter, and so on.
  template <class Count>
  bool cut_runs(const Count& count, Scenario (*without)(Scenario, int, int)) {
    bool any = false;
    for (int size = static_cast<int>(count()); size > 0 && !out_of_time(); size = size == 1 ? 0 : (size + 1) / 2) {
      for (int end = static_cast<int>(count()); end > 0 && !out_of_time(); end -= size)
        any = keep(without(best_, std::max(0, end - size), end)) || any;
    }
    return any;
  }

  /// A shift changes the last bits of every position, on which a rare jam may hang, so the corner may have to stay.
  bool crop() {
    for (const auto& [margin, shifts] : {std::pair(2, true), {3, true}, {5, true}, {12, true}, {2, false}}) {
      const Cell low = !shifts ? Cell{}
                               : Cell{std::max(0, cell_of(trial_.ground.low).x - margin),
                                      std::max(0, cell_of(trial_.ground.low).y - margin)};
      const Cell size = {std::min(best_.map.width(), cell_of(trial_.ground.high).x + margin + 1) - low.x,
                         std::min(best_.map.height(), cell_of(trial_.ground.high).y + margin + 1) - low.y};
      if (size == Cell{best_.map.width(), best_.map.height()}) continue;
      if (keep(cropped(best_, low, size), {static_cast<double>(low.x), static_cast<double>(low.y)})) return true;
    }
    return false;
  }

  const Plugins& plugins_;
  Stopwatch watch_;
  double budget_ms_;
  Scenario best_;
  Trial trial_;
  Trouble trouble_;
};

}  // namespace

Shrunk shrink(const Scenario& scenario, const Plugins& plugins, double budget) {
  return Shrinker(scenario, plugins, budget).shrink();
}

}  // namespace muster
