#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <memory>
#include <span>

#include "command.hpp"
#include "console.hpp"
#include "muster/io/results/output_folder.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/lab/gate/gate.hpp"
#include "muster/lab/gate/interleaving.hpp"
#include "muster/lab/sweep/sweep_plan.hpp"
#include "muster/platform/system.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

struct GateFlags {
  std::array<std::string, 2> sides;
  std::vector<std::string> rules;
  std::string rules_file;
  bool no_times = false;
  GateOptions options;
  std::string format = "text";
  std::string out;
  PlanFlags plan;
  std::optional<int> rounds;
  std::optional<int> threads;
  std::string budget;
  std::string large = "15%";
};

void add_flag(std::vector<std::string>& words, const std::string& flag, const std::vector<std::string>& values) {
  for (const std::string& value : values) words.insert(words.end(), {flag, value});
}

/// Those that `run` has too.
std::vector<std::string> flags_of_run(const PlanFlags& plan) {
  std::vector<std::string> words;
  add_flag(words, "--set", plan.set);
  add_flag(words, "--plugin", plan.plugins.files);
  if (plan.plugins.timeout != PluginOptions().timeout)
    add_flag(words, "--plugin-timeout", {fmt::to_string(plan.plugins.timeout)});
  return words;
}

std::vector<std::string> flags_of_sweep(const PlanFlags& plan, std::optional<int> threads) {
  std::vector<std::string> words = flags_of_run(plan);
  add_flag(words, "--vary", plan.vary);
  add_flag(words, "--zip", plan.zip);
  add_flag(words, "--contender", plan.contenders);
  if (threads) add_flag(words, "--threads", {std::to_string(*threads)});
  return words;
}

/// A folder's runs are repeated from the scenarios that it recorded.
GateOutcome gate_folders(const GateFlags& flags, GateOptions options) {
  if (!flags_of_sweep(flags.plan, flags.threads).empty() || flags.rounds || flags.plan.seeds || !flags.budget.empty())
    throw InputError("--rounds, --budget and the flags of a sweep need --ab SCENARIO");
  for (const std::string& side : flags.sides) {
    if (!std::filesystem::is_regular_file(side) || side.ends_with(".json")) continue;
    throw InputError(side + ": is not a result folder; to compare two programs or plug-ins, add --ab SCENARIO");
  }
  std::array<Results, 2> sides = {read_results(flags.sides[0]), read_results(flags.sides[1])};
  for (Results& results : sides) results.shorten_varied_paths();
  const ResultHeader& header = sides[1].header;
  const std::filesystem::path side = flags.sides[1];
  const std::string file = (std::filesystem::is_directory(side) ? side / "runs.json" : side).string();
  for (const auto& [name, json] : header.scenarios) options.rerun.scenarios.push_back(fmt::format("{}#{}", file, name));
  for (const auto& [name, hash] : header.plugins) add_flag(options.rerun.flags, "--plugin", {name + "=FILE"});
  options.rerun.folder = flags.sides[1];
  return gate(sides[0], sides[1], options);
}

/// Sets the keys that choose the candidate, unless the sweep does. A gate that never called it could not fail.
void choose_candidate(const PluginIdentity& candidate, SweepRequest request, PlanFlags& plan) {
  const auto is_unused = [&] { return index_named(unused_plugins(SweepPlan(request)), candidate.name) >= 0; };
  if (!is_unused()) return;
  for (const std::string& key : candidate.keys) {
    if (std::ranges::count(request.settings, key, &Setting::key) +
            std::ranges::count(request.vary, key, &Setting::key) >
        0)
      continue;
    request.settings.push_back({key, candidate.name});
    plan.set.push_back(key + "=" + candidate.name);
  }
  if (!is_unused()) return;
  throw InputError(
      fmt::format("{}: no run would use it; make \"{}\" a value of {} in the scenario's orders or the flags",
                  candidate.file, candidate.name, candidate.keys.front()));
}

/// The sides are two programs, or two plug-ins that this program loads under the candidate's name.
std::optional<GateOutcome> gate_programs(const GateFlags& flags, GateOptions options) {
  const bool of_plugins = names_plugin_file(flags.sides[1]);
  if (of_plugins != names_plugin_file(flags.sides[0]))
    throw InputError("--ab compares two muster programs or two plug-ins, not one of each");
  PlanFlags plan = flags.plan;
  if (of_plugins) plan.plugins.files.push_back(flags.sides[1]);
  const SweepRequest request = plan.request();
  std::array<PlanFlags, 2> plans = {plan, plan};
  if (of_plugins) {
    const PluginIdentity& candidate = request.plugins.given(flags.sides[1]);
    choose_candidate(candidate, request, plan);
    plans = {plan, plan};
    const std::string renaming = candidate.name + "=";
    plans[0].plugins.files.back() = (flags.sides[0].starts_with(renaming) ? "" : renaming) + flags.sides[0];
  }
  RerunSource& rerun = options.rerun = {of_plugins ? "muster" : flags.sides[1], {}, flags_of_run(plan)};
  // Bundled scenarios go by path, so that both programs read the same file.
  for (const ScenarioSource& source : request.sources) rerun.scenarios.push_back(source.name);
  const bool joins_maps = request.sources.size() < plan.scenarios.size();
  if (const Json* maps = find_path(*request.sources.front().document, "workload.maps"); joins_maps && maps != nullptr)
    add_flag(rerun.flags, "--set", {R"(map.file="")", "workload.maps=" + compact_json(*maps)});
  std::array<SweepCommand, 2> commands;
  for (const int side : {0, 1}) {
    const std::string& name = flags.sides[side];
    commands[side] = {name, of_plugins ? own_program().string() : name, flags_of_sweep(plans[side], flags.threads)};
    std::ranges::copy(joins_maps ? plan.scenarios : rerun.scenarios, std::back_inserter(commands[side].arguments));
  }

  ProgressBar bar;
  std::vector<std::string> warnings;
  Turns turns = {.seeds = plan.seeds,
                 .may_add_seeds = axes_of(request, warnings).listed_seeds.empty(),
                 .progress = [&](int done, int total) { bar.show(done, total); }};
  turns.rounds = flags.rounds.value_or(turns.rounds);
  if (!flags.budget.empty()) turns.budget = parse_seconds("--budget", flags.budget);
  return gate_in_turns(commands, turns, std::move(options));
}

void publish_reports(const std::string& out, const GateOutcome& outcome,
                     std::span<const GateFormat> formats = gate_formats()) {
  if (out.empty()) return;
  OutputFolder folder(out);
  for (const GateFormat& format : formats) folder.adopt(format.file);
  for (const GateFormat& format : formats) write_file(folder.draft() / format.file, format.write(outcome));
  folder.publish(folder.draft());
}

GateOutcome failure(std::string_view cause) {
  GateOutcome outcome;
  outcome.problems.push_back(fmt::format("the gate did not finish: {}", cause));
  return outcome;
}

/// An earlier gate's reports must not pass for this one's. Each is tried alone, since another may be the cause.
void report_failure(const std::string& out, std::string_view cause) {
  for (const GateFormat& format : gate_formats()) {
    try {
      try {
        publish_reports(out, failure(cause), {&format, 1});
      } catch (const WriteError&) {
        OutputFolder folder(out);
        folder.remove(folder.own_files(format.file));
      }
    } catch (const std::exception&) {
      continue;  // The cause is told on standard error.
    }
  }
}

Exit run_gate(const GateFlags& flags) {
  publish_reports(flags.out, failure("it is still running, or was stopped"));
  const GateFormat format = row_named(gate_formats(), flags.format, "--format");
  GateOptions options = flags.options;
  options.times = !flags.no_times;
  options.interleaved = !flags.plan.scenarios.empty();
  if (!flags.rules_file.empty()) options.rules = read_rules(flags.rules_file);
  for (const std::string& text : flags.rules) options.rules.push_back(parse_rule(text));

  options.large = parse_share("--large", flags.large);
  const std::optional<GateOutcome> outcome =
      options.interleaved ? gate_programs(flags, options) : gate_folders(flags, options);
  if (!outcome) return Exit::interrupted;
  fmt::print("{}", format.write(*outcome));
  publish_reports(flags.out, *outcome);
  return outcome->passed() ? Exit::done : outcome->failed() ? Exit::check_failed : Exit::inconclusive;
}

}  // namespace

Command gate_command() {
  auto flags = std::make_shared<GateFlags>();
  std::vector<Option> options = {
      {.name = "BASELINE",
       .target = &flags->sides[0],
       .help = "A result folder; with --ab, a plug-in or a muster program",
       .required = true},
      {.name = "CANDIDATE", .target = &flags->sides[1], .help = "The same, to be judged", .required = true},
      {"--rule", &flags->rules, "A tolerance (5% or 0.5), or lower, higher, both, equal, ignore or tested; repeatable",
       "METRIC[@VALUE]=TERMS"},
      {"--large", &flags->large, "Pass only if the runs rule out a regression of this size (15%)", "PERCENT"},
      {"--allow", &flags->options.allowed, "A key that defines the task and may differ; repeatable", "KEY"},
      {"--rules", &flags->rules_file, "A JSON file of such rules", "FILE"},
      {"--strict", &flags->options.strict, "For a refactoring: every run must end in the same state"},
      {"--no-times", &flags->no_times, "Compare no times and no memory"},
      {"--across-machines", &flags->options.across_machines, "Compare times even from different machines or settings"},
      {"--risk",
       &flags->options.risk,
       "The chance allowed that noise is taken for a regression (0.01)",
       "P",
       {1e-9, 0.5}},
      {"--format", &flags->format, "What to print: text, markdown, junit or json", "NAME"},
      {"--out", &flags->out, "Also write gate.txt, gate.md, gate.xml and gate.json there", "DIR"},
      {"--ab", &flags->plan.scenarios, "Have both sweep these scenarios or maps in turns; the flags below go with it",
       "SCENARIO..."},
      {"--budget", &flags->budget, "How long to add seeds and rounds while it is inconclusive (2m)", "TIME"},
      {"--rounds", &flags->rounds, "Turns for each side, to begin with (60)", "N", {3, 100'000}},
      {"--threads", &flags->threads, "Threads inside one simulation (1)", "N", {1, 1024}}};
  append(options, flags->plan.options());
  return {.name = "gate",
          .summary = "Fail if a candidate is worse than a baseline, for CI",
          .examples =
              {"muster gate results/before results/after",
               "muster gate results/before results/after --rule total_distance=0.5% --rule 'work_*=10%' --out report",
               "muster gate old/mine.so new/mine.so --ab my.json", "muster gate old/muster new/muster --ab my.json"},
          .options = options,
          .run = [flags] { return run_gate(*flags); },
          .on_failure = report_failure};
}

}  // namespace muster::cli
