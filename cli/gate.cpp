#include <fmt/format.h>

#include <memory>

#include "commands.hpp"
#include "console.hpp"
#include "muster/experiment/gate_report.hpp"
#include "muster/experiment/interleaving.hpp"
#include "muster/io/results/results_file.hpp"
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

/// The sweep that both programs are to do, with bundled scenarios by path so that both read the same file.
std::vector<std::string> sweep_arguments(const GateFlags& flags) {
  const PlanFlags& plan = flags.plan;
  std::vector<std::string> words;
  for (const auto& [flag, values] : {std::pair("--set", &plan.set), {"--vary", &plan.vary}, {"--zip", &plan.zip}}) {
    for (const std::string& value : *values) words.insert(words.end(), {flag, value});
  }
  if (plan.seeds) words.insert(words.end(), {"--seeds", std::to_string(*plan.seeds)});
  if (flags.threads) words.insert(words.end(), {"--threads", std::to_string(*flags.threads)});
  for (const ScenarioSource& source : plan.request().sources) words.push_back(source.name);
  return words;
}

std::optional<std::array<Results, 2>> results_of_sides(const GateFlags& flags) {
  constexpr int kUsualRounds = 60;
  const std::vector<std::string> arguments = sweep_arguments(flags);
  if (flags.plan.scenarios.empty()) {
    if (!arguments.empty() || flags.rounds) throw InputError("--rounds and the flags of a sweep need --ab SCENARIO");
    for (const std::string& side : flags.sides) {
      if (!std::filesystem::is_regular_file(side) || side.ends_with(".json")) continue;
      throw InputError(side + ": is not a result folder; to compare two programs, add --ab SCENARIO");
    }
    return std::array{read_results(flags.sides[0]), read_results(flags.sides[1])};
  }
  ProgressBar bar;
  return run_interleaved(flags.sides, arguments, flags.rounds.value_or(kUsualRounds),
                         [&](int done, int total) { bar.show(done, total); });
}

/// A folder's runs are repeated from the scenarios that it recorded, and a program's from those that it was given.
RerunSource rerun_source(const GateFlags& flags, const Results& candidate) {
  RerunSource source;
  const std::filesystem::path side = flags.sides[1];
  if (flags.plan.scenarios.empty()) {
    const std::string file = (std::filesystem::is_directory(side) ? side / "runs.json" : side).string();
    for (const auto& [name, json] : candidate.header.scenarios)
      source.scenarios.push_back(fmt::format("{}#{}", file, name));
    return source;
  }
  source.program = side.string();
  for (const ScenarioSource& scenario : flags.plan.request().sources) source.scenarios.push_back(scenario.name);
  for (const std::string& setting : flags.plan.set) source.flags.insert(source.flags.end(), {"--set", setting});
  return source;
}

Exit run_gate(const GateFlags& flags) {
  const GateFormat format = row_named(gate_formats(), flags.format, "--format");
  GateOptions options = flags.options;
  options.times = !flags.no_times;
  options.interleaved = !flags.plan.scenarios.empty();
  if (!flags.rules_file.empty()) options.rules = read_rules(flags.rules_file);
  for (const std::string& text : flags.rules) options.rules.push_back(parse_rule(text));
  if (!flags.out.empty()) std::filesystem::create_directories(flags.out);

  const auto sides = results_of_sides(flags);
  if (!sides) return Exit::interrupted;
  options.rerun = rerun_source(flags, (*sides)[1]);
  const GateOutcome outcome = gate((*sides)[0], (*sides)[1], options);
  fmt::print("{}", format.write(outcome));
  for (const GateFormat& each : gate_formats()) {
    if (!flags.out.empty()) write_file(std::filesystem::path(flags.out) / each.file, each.write(outcome));
  }
  return outcome.passed() ? Exit::done : Exit::check_failed;
}

}  // namespace

Command gate_command() {
  auto flags = std::make_shared<GateFlags>();
  std::vector<Option> options = {
      {.name = "BASELINE",
       .target = &flags->sides[0],
       .help = "A result folder; with --ab, a muster program",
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
      {"--ab", &flags->plan.scenarios, "Have two programs sweep this scenario in turns; the flags below go with it",
       "SCENARIO"},
      {"--rounds", &flags->rounds, "Turns for each program (60)", "N", {3, 100'000}},
      {"--threads", &flags->threads, "Threads inside one simulation (1)", "N", {1, 1024}}};
  append(options, flags->plan.options());
  return {.name = "gate",
          .summary = "Fail if a candidate is worse than a baseline, for CI",
          .examples =
              {"muster gate results/before results/after",
               "muster gate results/before results/after --rule total_distance=0.5% --rule 'work_*=10%' --out report",
               "muster gate old/muster new/muster --ab my.json"},
          .options = options,
          .run = [flags] { return run_gate(*flags); }};
}

}  // namespace muster::cli
