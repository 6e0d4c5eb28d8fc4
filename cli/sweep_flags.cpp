#include "sweep_flags.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "console.hpp"
#include "map_scenario.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/lab/verdict/ranking.hpp"
#include "muster/lab/verdict/sweep_warnings.hpp"

namespace muster::cli {
namespace {

ReportOptions report_options(const RunFlags& flags, const Results& outline) {
  ReportOptions options;
  for (const std::string& list : flags.show) {
    for (const std::string& name : split_outside_brackets(list, ',')) {
      outline.check_metric("--show", name);
      options.metrics.push_back(name);
    }
  }
  return options;
}

SweepOptions sweep_options(const RunFlags& flags, int runs) {
  if (flags.force && flags.resume) throw InputError("--force starts afresh and --resume goes on; give one of them");
  if (flags.resume && flags.out.empty()) throw InputError("--resume needs --out, to name the unfinished folder");
  SweepOptions options = flags.sweep;
  options.version = MUSTER_VERSION;
  options.execution.simd = !flags.scalar;
  options.trace.every = flags.trace_every.value_or(flags.trace || options.trace.field ? 1 : 0);
  options.warn = warn;
  if (const int threads = std::min(options.jobs, runs) * options.execution.threads; threads > usable_cores()) {
    warn(fmt::format("{} threads will share {}, so times will be too noisy to compare; lower --jobs or --threads",
                     threads, counted(usable_cores(), "core")));
  }
  return options;
}

/// The first few of the lines that runs have, each once, with how many runs have it.
template <class LinesOf>
bool list_notes(const Results& results, std::string_view kind, const LinesOf& lines_of) {
  constexpr std::size_t kMostLines = 8;
  struct Shared {
    std::string line;
    const RunRecord* first;
    std::size_t runs;
  };
  const auto tell = [&](const std::string& text) {
    kind == "warning" ? warn(text) : note(fmt::format("{}: {}", kind, text));
  };
  std::vector<Shared> notes;
  std::size_t left_out = 0;
  for (const RunRecord& run : results.runs) {
    for (const std::string& line : lines_of(run)) {
      const auto known =
          std::find_if(notes.begin(), notes.end(), [&](const Shared& other) { return other.line == line; });
      if (known != notes.end()) {
        ++known->runs;
      } else if (notes.size() < kMostLines) {
        notes.push_back({line, &run, 1});
      } else {
        ++left_out;
      }
    }
  }
  for (const auto& [line, first, runs] : notes) {
    const std::string others = runs > 1 ? fmt::format(" and {} more", runs - 1) : "";
    tell(results.header.planned_runs == 1 ? line : fmt::format("{}{}: {}", first->id, others, line));
  }
  if (left_out > 0) tell(fmt::format("{} more are in runs.json", left_out));
  return !notes.empty();
}

std::string how_to_resume(const ResultFolder& folder, const RunFlags& flags) {
  return fmt::format("repeat the command {}with --resume --out {}", flags.force ? "without --force and " : "",
                     shell_path(folder.path()));
}

std::string explain_line(const SweepPlan& plan, const ResultFolder& folder) {
  std::string line = "muster explain " + shell_path(folder.path());
  for (const PluginIdentity& plugin : plan.request().plugins.identities())
    line += " --plugin " + shell_word(fmt::format("{}={}", plugin.name, plugin.file));
  return line;
}

void note_if_open(const Results& results, const ResultFolder& folder, const RunFlags& flags) {
  const Ranking ranking = rank(results);
  if (ranking.still_running().empty() && (!ranking.confirmation || ranking.confirmation->finished)) return;
  note(fmt::format("The {} ran out before the race was decided. To go on, {}",
                   results.header.race.value_or(RaceState()).seeds == flags.race.most_seeds ? "--seeds" : "--budget",
                   how_to_resume(folder, flags)));
}

Results run_with_progress(const SweepPlan& plan, SweepOptions options, ResultFolder& folder, const RunFlags& flags) {
  ProgressBar bar(!flags.quiet);
  if (plan.runs() == 1) options.tick_progress = [&](int tick, int ticks) { bar.show_tick(tick, ticks); };
  bool begun = false;
  options.progress = [&](int done, int total) {
    begun = true;
    bar.show(done, total);
  };
  RaceOptions race = flags.race;
  race.progress = [&](int seeds, int running, double seconds) {
    begun = true;
    bar.show_share(seconds / race.budget, fmt::format("{}, {} in the race", counted(seeds, "seed"), running));
  };
  try {
    return plan.request().race && options.only.empty() ? run_race(plan, options, race, folder)
                                                       : run_sweep(plan, options, folder);
  } catch (const InputError& error) {
    if (!begun) throw;
    throw InputError(fmt::format("{}\nThe runs are kept: then {}", error.what(), how_to_resume(folder, flags)));
  } catch (const std::runtime_error& error) {
    if (!begun) throw;
    throw std::runtime_error(fmt::format("{}\nFinished runs are kept: remove the cause, then {}", error.what(),
                                         how_to_resume(folder, flags)));
  }
}

}  // namespace

std::vector<Option> CriteriaFlags::options() {
  return {{"--compare", &compare, "The varied keys whose combinations compete; by default the algorithm", "KEY,KEY"},
          {"--minimize", &minimize, "Rank by this metric, the lowest first (settle_time)", "METRIC"},
          {"--maximize", &maximize, "Rank by this metric, the highest first", "METRIC"},
          {"--require", &require, "Only those are eligible whose mean meets this, or >=; repeatable", "'METRIC<=X'"},
          {"--require-each", &require_each, "The same for every run", "'METRIC<=X'"},
          {"--allow-violations", &allow_violations, "Let one win that passes through units or walls, or is too fast"},
          {"--margin", &margin, "The gap that does not matter (2%)", "PERCENT"}};
}

Criteria CriteriaFlags::over(Criteria criteria) const {
  if (!minimize.empty() && !maximize.empty())
    throw InputError("--minimize and --maximize each name the one metric to rank by; bound the other with --require");
  if (!compare.empty()) criteria.keys = split_outside_brackets(compare, ',');
  if (!minimize.empty() || !maximize.empty()) {
    criteria.maximize = minimize.empty();
    criteria.metric = criteria.maximize ? maximize : minimize;
  }
  criteria.allows_violations = criteria.allows_violations || allow_violations;
  if (!margin.empty()) criteria.margin = parse_share("--margin", margin);
  if (!require.empty() || !require_each.empty()) criteria.requirements.clear();
  for (const std::string& text : require) criteria.requirements.push_back(parse_requirement(text));
  for (const std::string& text : require_each) criteria.requirements.push_back(parse_requirement(text, true));
  return criteria;
}

Option quiet_option(bool& quiet) { return {"--quiet", &quiet, "Print only warnings and errors"}; }

Option PlanFlags::set_option() {
  return {"--set", &set, "Change a key, such as groups.army.count=500; repeatable", "KEY=VALUE"};
}

std::vector<Option> PlanFlags::options() {
  return {{"--vary", &vary, "Values A,B,C, all, or a range FIRST:LAST:STEP or FIRST:LAST:xFACTOR; repeatable",
           "KEY=VALUES"},
          {"--zip", &zip, "Advance these varied keys together, not in every combination", "KEY,KEY"},
          {"--contender", &contenders, "A named set of settings that competes; repeatable", "'NAME: KEY=VALUE ...'"},
          {"--seeds", &seeds, "Run N consecutive seeds, from the scenario's", "N", {1, kMaxSweepRuns}},
          set_option(),
          plugin_option(plugins),
          plugin_timeout_option(plugins)};
}

SweepRequest PlanFlags::request() const {
  SweepRequest request = {.sources = {}, .zip = zip, .seeds = seeds};
  for (const std::string& text : set) request.settings.push_back(parse_setting(text, "--set"));
  for (const std::string& text : vary) request.vary.push_back(parse_setting(text, "--vary"));
  for (const std::string& text : contenders) request.contenders.push_back(parse_contender(text));
  request.sources = scenarios_named(scenarios, request.settings);
  request.plugins = Plugins(plugins);
  for (ScenarioSource& source : request.sources) source.registry = request.plugins.registry();
  return request;
}

SweepRequest ContestFlags::request() const {
  if (plan.scenarios.empty()) throw InputError("SCENARIO, or a map, is required; see --help");
  SweepRequest request = plan.request();
  for (const ScenarioSource& source : request.sources) {
    if (units.empty() || read_keys_only(source, request.settings).has_workload()) continue;
    throw InputError(
        fmt::format("--units: {} has no workload to draw counts for; use --set groups.NAME.count=N", source.name));
  }
  for (Setting& setting : settings_for_units(units)) request.settings.push_back(std::move(setting));
  request.criteria = criteria.over({});
  return request;
}

std::vector<Option> ContestFlags::options() {
  std::vector<Option> all = {
      {"SCENARIO", &plan.scenarios,
       "Scenario files or names of bundled ones; or maps and folders of maps, for random orders"}};
  append(all, plan.options());
  all.push_back(units_option(units));
  append(all, criteria.options());
  return all;
}

double parse_share(std::string_view flag, std::string_view text) {
  const bool in_percent = text.ends_with('%');
  const double share = number_in(without_blanks(text.substr(0, text.size() - (in_percent ? 1 : 0)))).value_or(NAN) /
                       (in_percent ? 100 : 1);
  if (share >= 0 && share < (in_percent ? 10 : 1)) return share;
  throw InputError(fmt::format("{}: {} is not allowed; write a percentage such as 2%", flag, excerpt(text)));
}

double parse_seconds(std::string_view flag, std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, double>, 6> kUnits = {
      {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}}};
  for (const auto& [unit, seconds] : kUnits) {
    if (!text.ends_with(unit)) continue;
    const double count = number_in(without_blanks(text.substr(0, text.size() - unit.size()))).value_or(NAN);
    if (count > 0) return count * seconds;
  }
  throw InputError(fmt::format("{}: {} is not allowed; write a time such as 90s, 5m or 1h", flag, excerpt(text)));
}

std::vector<Option> RunFlags::options() {
  return {{"--out", &out, "Folder for the results; by default a fresh one under results/", "DIR"},
          {"--force", &force, "Replace results that the folder holds"},
          {"--resume", &resume, "Keep the folder's finished runs and do the rest"},
          quiet_option(quiet),
          {"--show", &show, "The metrics to print; `muster list metrics` names them", "A,B,C"},
          {"--trace", &trace, "Write every unit's position at every tick into DIR/traces"},
          {"--trace-every", &trace_every, "Trace only every K-th tick, and the last", "K", {1, 1e9}},
          {"--trace-field", &sweep.trace.field, "Trace, and also write the first flow field"},
          {"--threads", &sweep.execution.threads, "Threads inside one simulation (1)", "N", {1, 1024}},
          {"--scalar", &scalar, "Use no SIMD instructions; the results are the same"},
          {"--repeats", &sweep.repeats, "Time each run N times and report the median (1)", "N", {1, 1000}},
          {"--warmup", &sweep.warmup, "Do each run N times untimed first (0)", "N", {0, 1000}},
          {"--timeout", &sweep.timeout, "End a simulation that takes longer", "SECONDS", {1e-6, 1e7}}};
}

void append(std::vector<Option>& options, const std::vector<Option>& more) {
  options.insert(options.end(), more.begin(), more.end());
}

Exit execute(const SweepPlan& plan, const RunFlags& flags) {
  const ReportOptions shown = report_options(flags, plan.outline());
  const SweepOptions options = sweep_options(flags, plan.runs());
  note(flags.quiet ? MapNotes{{}, plan.maps().notes().warnings} : plan.maps().notes());
  for (const std::string& warning : plan.warnings()) warn(warning);
  ResultFolder folder(flags.out, plan.outline().header.name,
                      flags.force    ? IfResultsExist::replace
                      : flags.resume ? IfResultsExist::resume
                                     : IfResultsExist::refuse);
  const Results results = run_with_progress(plan, options, folder, flags);
  const bool single_run = plan.request().single_run;
  if (single_run && results.header.complete && results.runs.front().status == RunStatus::refused) {
    folder.discard();
    throw InputError(fmt::format("{}: {}", plan.request().sources.front().name, results.runs.front().error));
  }
  if (flags.json && !results.runs.empty() && results.runs.front().ok())
    fmt::print("{}\n", flat_json(metrics_json(results, results.runs.front())));
  const Exit code = present(results, shown, single_run, flags.quiet || flags.json);
  note_folder(folder, flags.quiet);
  if (results.header.race && results.header.complete && options.only.empty()) {
    if (!flags.quiet) fmt::print("\nTo see where time was lost: {}\n", printable_line(explain_line(plan, folder)));
    note_if_open(results, folder, flags);
  }
  if (results.header.complete) return code;
  note(fmt::format("Stopped after {}. To finish, {}", counted(results.runs.size(), "run"),
                   how_to_resume(folder, flags)));
  return InterruptGuard::interrupted() ? Exit::interrupted : code;
}

void note_folder(const ResultFolder& folder, bool quiet) {
  if (folder.kept_old_results()) {
    warn(fmt::format("{} still holds its earlier results, until a sweep ends with a run that succeeded",
                     folder.path().string()));
  } else if (!quiet) {
    note(fmt::format("Results are in {}", folder.path().string()));
  }
}

Exit present(const Results& results, ReportOptions options, bool single_run, bool quiet) {
  options.style = output_style();
  if (!quiet && (!single_run || (!results.runs.empty() && results.runs.front().ok()))) {
    fmt::print("{}", (single_run ? run_report : sweep_report)(results, options).text(options.style));
    for (const std::string& warning : timing_warnings(results, options)) warn(warning);
  }
  for (const std::string& warning : idle_key_warnings(results)) warn(warning);
  for (const std::string& warning : unmet_warnings(results)) warn(warning);
  list_notes(results, "warning", [](const RunRecord& run) { return run.warnings; });
  const bool unmet = list_notes(results, "expect failed", [](const RunRecord& run) { return run.unmet; });
  const bool failed = list_notes(results, "run failed", [](const RunRecord& run) {
    return std::vector<std::string>(run.ok() ? 0 : 1, run.error);
  });
  return failed ? Exit::run_failed : unmet ? Exit::check_failed : Exit::done;
}

}  // namespace muster::cli
