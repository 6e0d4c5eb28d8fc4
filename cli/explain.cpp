#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "console.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/lab/explain/explanation.hpp"
#include "muster/lab/explain/shrink.hpp"
#include "muster/lab/sweep/stored_run.hpp"
#include "muster/metrics/metrics.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

namespace fs = std::filesystem;

struct ExplainFlags {
  std::string source;
  PlanFlags plan;
  std::string run;
  bool json = false;
  std::string trace;
  int trace_every = 1;
  std::string shrink;
  std::string budget = "20s";
  bool force = false;
};

bool names_results(const fs::path& source) { return fs::is_directory(source) || source.filename() == "runs.json"; }

Results results_of_one_run(ExplainFlags flags) {
  flags.plan.scenarios = {flags.source};
  SweepRequest request = flags.plan.request();
  request.single_run = true;
  const SweepPlan plan(std::move(request));
  Results results = plan.outline();
  results.runs = {perform_run(plan, 0, {})};
  return results;
}

class Explainer {
 public:
  explicit Explainer(const ExplainFlags& flags)
      : flags_(flags),
        plugins_(flags.plan.plugins),
        results_(names_results(flags.source) ? read_results(flags.source) : results_of_one_run(flags)) {}

  void explain() {
    std::vector<RunStanding> worst = worst_runs(results_);
    if (results_.runs.empty()) throw InputError(flags_.source + ": holds no run yet; finish it with --resume");
    const RunRecord& run = !flags_.run.empty() ? run_named(results_, flags_.run, flags_.source)
                           : worst.empty()     ? results_.runs.front()
                                               : *worst.front().run;
    if (!run.ok())
      throw InputError(fmt::format("{}: has no positions to explain, since it failed: {}", run.id, run.error));
    const std::optional<Scenario> scenario = scenario_to_repeat(run);
    if (!scenario && !(flags_.shrink.empty() && flags_.trace.empty()))
      throw InputError(fmt::format("{}: is known only by its positions; leave out --shrink and --trace", run.id));
    std::optional<Recording> repeated = scenario ? repeat(*scenario, run) : std::nullopt;
    if (scenario && !repeated && !(fs::exists(trace_of(run)) && flags_.shrink.empty() && flags_.trace.empty())) {
      throw InputError(
          fmt::format("{}: ends otherwise when it is repeated, so another build of muster or of a plug-in made it; use "
                      "that one, or sweep again",
                      run.id));
    }
    Explanation explanation = {results_, std::move(worst), run, repeated ? std::move(*repeated) : read_trace(run), {}};
    explanation.lost = find_lost_time(explanation.recording);
    fmt::print("{}", flags_.json ? flat_json(explanation_json(explanation)) + "\n"
                                 : explanation_report(explanation, flags_.run.empty()).text(output_style()));
    if (!scenario || flags_.shrink.empty()) return;
    const Shrunk shrunk = shrink(*scenario, plugins_, parse_seconds("--budget", flags_.budget));
    publish_file(flags_.shrink, shrunk.text, flags_.force);
    note(fmt::format("Wrote {}: {}.", flags_.shrink, shrunk.summary));
  }

 private:
  fs::path trace_of(const RunRecord& run) const {
    const fs::path source = flags_.source;
    return (fs::is_directory(source) ? source : source.parent_path()) / "traces" / fs::path(run.id).filename();
  }

  Literal value_of(const RunRecord& run, std::string_view metric) const {
    const std::optional<int> column = results_.column_named(metric);
    return column ? run.value(*column) : Literal();
  }

  /// Nothing for a scored log, and for a traced run whose plug-in is not at hand.
  std::optional<Scenario> scenario_to_repeat(const RunRecord& run) const {
    if (value_of(run, "run_ms") == Literal()) return {};
    try {
      MapLibrary maps;
      return scenario_of_run(results_, run, flags_.source, plugins_.registry(), maps).scenario;
    } catch (const InputError&) {
      if (fs::exists(trace_of(run)) && flags_.shrink.empty()) return {};
      std::vector<std::string> missing;
      for (const auto& [name, sha256] : results_.header.plugins) {
        if (index_named(plugins_.identities(), name) < 0) missing.push_back(name);
      }
      if (missing.empty()) throw;
      throw InputError(fmt::format("{}: can be repeated only with the plug-in {}; add --plugin FILE", run.id,
                                   joined(missing, " and ")));
    }
  }

  /// Nothing if it does not end as it did.
  std::optional<Recording> repeat(const Scenario& scenario, const RunRecord& run) const {
    plugins_.begin_run(scenario.seed);
    Simulation simulation(scenario, *plugins_.registry());
    Recorder recorder(simulation, value_of(run, "ticks_run").value().get<int>());
    std::optional<OutputFolder> out;
    std::optional<TraceWriter> trace;
    if (!flags_.trace.empty())
      trace.emplace(simulation, out.emplace(flags_.trace).draft(), TraceOptions{flags_.trace_every});
    while (!simulation.finished()) {
      simulation.step();
      recorder.observe();
      if (trace) trace->observe();
    }
    plugins_.end_run();
    if (fmt::format("{:016x}", state_hash(simulation.state())) != value_of(run, "state_hash").text) return {};
    if (trace && out) {
      trace->finish();
      out->publish(out->draft(), out->own_files("map_changes.csv"));
    }
    return recorder.finish();
  }

  Recording read_trace(const RunRecord& run) const {
    if (!fs::exists(trace_of(run)))
      throw InputError(fmt::format("{}: has no trace; score its log again without --trace-every 0", run.id));
    const Scenario usual;
    const auto [scenario, settings] = results_.recipe_of(run);
    Json document = scenario < results_.header.scenarios.size()
                        ? parse_json(results_.header.scenarios[scenario].second, flags_.source)
                        : Json::object();
    for (const Setting& setting : settings) apply_setting(document, setting);
    return read_recording(trace_of(run), document.value("dt", usual.dt),
                          document.value("arrival_radius", usual.arrival_radius));
  }

  const ExplainFlags& flags_;
  Plugins plugins_;
  Results results_;
};

}  // namespace

Command explain_command() {
  auto flags = std::make_shared<ExplainFlags>();
  return {
      .name = "explain",
      .summary = "Find the worst runs, and say where one of them lost its time",
      .examples = {"muster explain results/maps", "muster explain results/maps --run 1-greedy-s7 --shrink jam.json",
                   "muster explain my.json --set seed=7"},
      .options = {{.name = "DIR",
                   .target = &flags->source,
                   .help = "A result folder; or a scenario, which is run once",
                   .required = true},
                  {"--run", &flags->run, "The run to explain; by default the worst", "RUN_ID"},
                  {"--json", &flags->json, "Print JSON"},
                  {"--shrink", &flags->shrink, "Write a small scenario with the same trouble, and an expect that fails",
                   "FILE"},
                  {"--budget", &flags->budget, "How long to shrink (20s)", "TIME"},
                  {"--force", &flags->force, "Replace that file, if it is as muster wrote it"},
                  {"--trace", &flags->trace, "Also write the run's trace into this folder", "DIR"},
                  {"--trace-every", &flags->trace_every, "Trace only every K-th tick, and the last", "K", {1, 1e9}},
                  flags->plan.set_option(),
                  plugin_option(flags->plan.plugins),
                  plugin_timeout_option(flags->plan.plugins)},
      .run = [flags] {
        if (names_results(flags->source) && !flags->plan.set.empty())
          throw InputError("--set changes a scenario, not the runs of a folder; leave it out");
        parse_seconds("--budget", flags->budget);
        if (fs::exists(flags->shrink) && !flags->force)
          throw InputError(flags->shrink + ": exists already; name another file, or use --force if muster wrote it");
        Explainer(*flags).explain();
        return Exit::done;
      }};
}

}  // namespace muster::cli
