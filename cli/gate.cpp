#include <fmt/format.h>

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
};

/// The results of baseline and candidate, and how to repeat a run of the latter.
struct Comparison {
  std::array<Results, 2> sides;
  RerunSource rerun;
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
  if (plan.seeds) add_flag(words, "--seeds", {std::to_string(*plan.seeds)});
  if (threads) add_flag(words, "--threads", {std::to_string(*threads)});
  return words;
}

/// A folder's runs are repeated from the scenarios that it recorded.
Comparison compare_folders(const GateFlags& flags) {
  if (!flags_of_sweep(flags.plan, flags.threads).empty() || flags.rounds)
    throw InputError("--rounds and the flags of a sweep need --ab SCENARIO");
  for (const std::string& side : flags.sides) {
    if (!std::filesystem::is_regular_file(side) || side.ends_with(".json")) continue;
    throw InputError(side + ": is not a result folder; to compare two programs or plug-ins, add --ab SCENARIO");
  }
  Comparison comparison = {{read_results(flags.sides[0]), read_results(flags.sides[1])}, {}};
  comparison.sides[0].shorten_varied_paths();
  comparison.sides[1].shorten_varied_paths();
  const ResultHeader& header = comparison.sides[1].header;
  const std::filesystem::path side = flags.sides[1];
  const std::string file = (std::filesystem::is_directory(side) ? side / "runs.json" : side).string();
  for (const auto& [name, json] : header.scenarios)
    comparison.rerun.scenarios.push_back(fmt::format("{}#{}", file, name));
  for (const auto& [name, hash] : header.plugins) add_flag(comparison.rerun.flags, "--plugin", {name + "=FILE"});
  return comparison;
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
std::optional<Comparison> compare_in_turns(const GateFlags& flags) {
  constexpr int kUsualRounds = 60;
  const bool of_plugins = names_plugin_file(flags.sides[1]);
  if (of_plugins != names_plugin_file(flags.sides[0]))
    throw InputError("--ab compares two muster programs or two plug-ins, not one of each");
  PlanFlags plan = flags.plan;
  if (of_plugins) plan.plugins.files.push_back(flags.sides[1]);
  const SweepRequest request = plan.request();
  if (request.sources.size() < plan.scenarios.size())
    throw InputError("--ab takes one map or one folder of maps; for several, make a scenario with `muster init`");
  std::array<PlanFlags, 2> plans = {plan, plan};
  if (of_plugins) {
    const PluginIdentity& candidate = request.plugins.given(flags.sides[1]);
    choose_candidate(candidate, request, plan);
    plans = {plan, plan};
    const std::string renaming = candidate.name + "=";
    plans[0].plugins.files.back() = (flags.sides[0].starts_with(renaming) ? "" : renaming) + flags.sides[0];
  }
  RerunSource rerun = {of_plugins ? "muster" : flags.sides[1], {}, flags_of_run(plan)};
  // Bundled scenarios go by path, so that both programs read the same file.
  for (const ScenarioSource& source : request.sources) rerun.scenarios.push_back(source.name);
  std::array<SweepCommand, 2> commands;
  for (const int side : {0, 1}) {
    const std::string& name = flags.sides[side];
    commands[side] = {name, of_plugins ? own_program().string() : name, flags_of_sweep(plans[side], flags.threads)};
    commands[side].arguments.insert(commands[side].arguments.end(), rerun.scenarios.begin(), rerun.scenarios.end());
  }
  ProgressBar bar;
  auto sides = run_interleaved(commands, flags.rounds.value_or(kUsualRounds),
                               [&](int done, int total) { bar.show(done, total); });
  if (!sides) return {};
  for (Results& side : *sides) side.shorten_varied_paths();
  return Comparison{std::move(*sides), std::move(rerun)};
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

  const std::optional<Comparison> comparison = options.interleaved ? compare_in_turns(flags) : compare_folders(flags);
  if (!comparison) return Exit::interrupted;
  options.rerun = comparison->rerun;
  const GateOutcome outcome = gate(comparison->sides[0], comparison->sides[1], options);
  fmt::print("{}", format.write(outcome));
  publish_reports(flags.out, outcome);
  return outcome.passed() ? Exit::done : Exit::check_failed;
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
      {"--rule", &flags->rules, "A tolerance (5% or 0.5), or lower, higher, equal, ignore or tested; repeatable",
       "METRIC=TERMS"},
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
      {"--ab", &flags->plan.scenarios, "Have both sweep this scenario in turns; the flags below go with it",
       "SCENARIO"},
      {"--rounds", &flags->rounds, "Turns for each side (60)", "N", {3, 100'000}},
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
