#include "muster/lab/sweep/single_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "muster/base/stopwatch.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/results/trace_writer.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/metrics/metrics.hpp"

namespace muster {
namespace {

/// The peak memory of a run without that of the exact solves for `assignment_gap`, which only some algorithms need.
class RunMemory {
 public:
  RunMemory() { reset_peak_memory(); }

  void observe(MetricRecorder& recorder, const State& state) {
    const bool solves = std::ranges::any_of(state.plans_after(std::exchange(plans_seen_, state.plans_made())),
                                            [](const Plan& plan) { return bool{plan.find_optimum}; });
    if (solves) earlier_mb_ = peak_mb();
    recorder.observe();
    if (solves) reset_peak_memory();
  }

  double peak_mb() const { return std::max(earlier_mb_, peak_memory_mb()); }

 private:
  std::size_t plans_seen_ = 0;
  double earlier_mb_ = 0;
};

void warn_if_cut_off(const Scenario& scenario, const State& state, RunRecord& record) {
  if (state.tick < scenario.ticks || parse_stop(scenario) != StopRule::settled || scenario.orders.empty()) return;
  std::size_t arrived = 0;
  std::size_t sent = 0;
  for (std::size_t unit = 0; unit < state.units.size(); ++unit) {
    arrived += state.units.arrived(unit, scenario.arrival_radius) ? 1 : 0;
    sent += state.units.alive[unit] && state.units.has_slot[unit] ? 1 : 0;
  }
  if (arrived > 0 && arrived == sent) return;
  record.warnings.push_back(
      fmt::format("cut off by the tick limit with {}, so its metrics cover a part of the trip; raise ticks",
                  arrived == 0 ? "nobody arrived" : "some units not arrived"));
}

void simulate(Scenario scenario, const SweepPlan& plan, Execution execution, TraceOptions options,
              const std::filesystem::path& trace_folder, const TickProgress& progress, RunRecord& record) {
  const Plugins& plugins = plan.request().plugins;
  // Untimed for all, or the first variant would pay for the rest.
  const Navigator& views = plan.maps().views_for(scenario);
  RunMemory memory;
  plugins.begin_run(scenario.seed);
  const Stopwatch spawning;
  Simulation simulation(std::move(scenario), execution, *plugins.registry(), &views);
  double run_ms = spawning.elapsed_ms();
  double trace_ms = 0;
  MetricRecorder recorder(simulation);
  std::optional<TraceWriter> trace;
  if (options.every > 0) {
    const ScopedTimer timer(trace_ms);
    trace.emplace(simulation, trace_folder, options);
  }
  while (!simulation.finished()) {
    {
      const ScopedTimer timer(run_ms);
      simulation.step();
    }
    memory.observe(recorder, simulation.state());
    if (progress) progress(simulation.state().tick, simulation.scenario().ticks);
    if (!trace) continue;
    const ScopedTimer timer(trace_ms);
    trace->observe();
  }
  if (trace) {
    const ScopedTimer timer(trace_ms);
    trace->finish();
  }
  record.append(recorder.finish());
  const double own_memory_mb = memory.peak_mb();
  const PluginReview review = plugins.end_run();
  record.numbers.insert(record.numbers.end(), {run_ms, trace_ms, own_memory_mb + review.memory_mb});
  record.warnings = simulation.state().warnings;
  record.warnings.insert(record.warnings.end(), review.warnings.begin(), review.warnings.end());
  if (const std::vector<Violation> first = recorder.first_violations();
      !first.empty() && !passes_through_units(simulation.state()))
    record.warnings.push_back(violations_in_words(first, [](int unit) { return std::to_string(unit); }));
  warn_if_cut_off(simulation.scenario(), simulation.state(), record);
}

void check_expected(const std::vector<Expectation>& expect, const Results& outline, RunRecord& record) {
  for (const Expectation& bounds : expect) {
    const int column = outline.column_named(bounds.name).value();
    const auto unmet = [&](std::string_view relation, double bound) {
      // All its digits only where fewer would make it look like the bound.
      const std::string value = brief(record.value(column));
      record.unmet.push_back(fmt::format("{} is {}, expected {} {}", bounds.name,
                                         number_in(value) == bound ? record.value(column).text : value, relation,
                                         bound));
    };
    if (bounds.min && !(record.number(column) >= *bounds.min)) {
      unmet("at least", *bounds.min);
    } else if (bounds.max && !(record.number(column) <= *bounds.max)) {
      unmet("at most", *bounds.max);
    }
  }
}

RunRecord failed_record(const SweepPlan& plan, int run, RunStatus status, const char* error) {
  RunRecord record = plan.blank_record(run);
  record.status = status;
  record.error = plan.short_paths()(error);
  return record;
}

}  // namespace

RunRecord perform_run(const SweepPlan& plan, int run, Execution execution, TraceOptions trace,
                      const std::filesystem::path& traces, const TickProgress& progress) {
  try {
    RunRecord record = plan.blank_record(run);
    ScenarioFile file = plan.scenario_of(run);
    if (!file.drawn.empty()) {
      Json drawn = parse_json(file.drawn, "drawn");
      plan.short_paths().apply_to(drawn);
      record.set_drawn(drawn);
    }
    simulate(std::move(file.scenario), plan, execution, trace, traces / record.id, progress, record);
    check_expected(file.expect, plan.outline(), record);
    return record;
  } catch (const InputError& error) {
    return failed_record(plan, run, RunStatus::refused, error.what());
  } catch (const WriteError&) {
    throw;
  } catch (const std::bad_alloc&) {
    return failed_record(plan, run, RunStatus::failed, "out of memory");
  } catch (const std::exception& error) {
    return failed_record(plan, run, RunStatus::failed, error.what());
  }
}

void try_spawning(const SweepPlan& plan, int run) {
  const Simulation simulation(plan.scenario_of(run).scenario, *plan.request().plugins.registry());
}

}  // namespace muster
