#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "map_scenario.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/sweep/single_run.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

struct SweepFlags : ContestFlags {
  RunFlags run;
  std::string shard = "1/1";
  std::string save_plan;
  std::string saved_plan;
  std::string only;
  bool dry_run = false;
};

/// Shard 0 is another name for the last, so that job arrays may count from 0 or from 1.
Shard parse_shard(const std::string& text) {
  Shard shard = {-1, 0};
  const char* end = text.data() + text.size();
  const char* next = std::from_chars(text.data(), end, shard.number).ptr;
  if (*next == '/') next = std::from_chars(next + 1, end, shard.count).ptr;
  if (next != end || shard.count < 1 || shard.count > kMaxSweepRuns || shard.number < 0 || shard.number > shard.count) {
    throw InputError(fmt::format("--shard: \"{}\" is not allowed; write I/N with I from 1 to N, such as 2/8", text));
  }
  return {shard.number == 0 ? shard.count : shard.number, shard.count};
}

std::vector<int> parse_runs(const std::string& list, const SweepPlan& plan) {
  std::vector<int> runs;
  for (const std::string& word : list.empty() ? std::vector<std::string>() : split_outside_brackets(list, ',')) {
    const double run = number_in(word).value_or(-1);
    if (!(run >= 0 && run < plan.runs()) || run != std::floor(run) || contains(runs, static_cast<int>(run)))
      throw InputError(fmt::format("--only: {} is not allowed; give numbers from 0 to {}, each once", excerpt(word),
                                   plan.runs() - 1));
    runs.push_back(static_cast<int>(run));
  }
  if (runs.empty() && plan.request().race)
    throw InputError("--plan: is that of a race; give the runs to do with --only");
  return runs;
}

SweepPlan plan_of(const SweepFlags& flags) {
  if (flags.saved_plan.empty()) return SweepPlan(flags.request());
  const PlanFlags& plan = flags.plan;
  if (!plan.scenarios.empty() || !plan.set.empty() || !plan.vary.empty() || !plan.zip.empty() || plan.seeds ||
      !plan.contenders.empty() || !flags.units.empty() || flags.criteria.any()) {
    throw InputError(
        "--plan fixes what is simulated and ranked; leave out SCENARIO, --set, --vary, --zip, --seeds, --units, "
        "--contender and the flags that rank");
  }
  return load_plan(flags.saved_plan, Plugins(plan.plugins));
}

void print_plan(const SweepPlan& plan, Shard shard) {
  constexpr int kMostRows = 1000;
  const Results& outline = plan.outline();
  const int begin = shard.begin(plan.runs());
  const int end = shard.end(plan.runs());
  Table table = {{"run_id"}, "l"};
  table.header.insert(table.header.end(), outline.keys.begin(), outline.keys.end());
  table.header.emplace_back("seed");
  for (int turn = begin; turn < std::min(end, begin + kMostRows); ++turn) {
    const RunRecord run = plan.blank_record(plan.run_in_turn(turn));
    auto& row = table.rows.emplace_back(1, run.id);
    for (const Literal& value : outline.variants()[run.variant]) row.push_back(brief(value));
    row.push_back(std::to_string(run.seed));
  }
  Report report;
  report.heading(fmt::format("{}: {} ({} × {}), all keys and maps valid", outline.header.name,
                             counted(plan.runs(), "run"), counted(plan.variants(), "variant"),
                             counted(plan.seeds(), "seed")));
  if (shard.count > 1)
    report.sentence(fmt::format("Shard {}/{} has {}.", shard.number, shard.count, counted(end - begin, "run")));
  report.table(std::move(table));
  if (end - begin > kMostRows) report.sentence(fmt::format("And {} more.", end - begin - kMostRows));
  fmt::print("{}", report.text(output_style()));
}

/// A real sweep finds these as it goes, and makes each a failed run.
void warn_of_cramped_spawns(const SweepPlan& plan) {
  constexpr int kMostVariants = 100;
  for (int variant = 0; variant < std::min(plan.variants(), kMostVariants); ++variant) {
    const int run = variant * plan.seeds();
    try {
      try_spawning(plan, run);
    } catch (const InputError& error) {
      warn(fmt::format("{} will fail: {}", plan.blank_record(run).id, error.what()));
    }
  }
}

Exit sweep(SweepFlags& flags) {
  flags.run.sweep.shard = parse_shard(flags.shard);
  const SweepPlan plan = plan_of(flags);
  flags.run.sweep.only = parse_runs(flags.only, plan);
  if (!flags.dry_run && flags.save_plan.empty()) return execute(plan, flags.run);
  for (const std::string& warning : plan.warnings()) warn(warning);
  if (flags.dry_run) {
    print_plan(plan, flags.run.sweep.shard);
    warn_of_cramped_spawns(plan);
  }
  if (!flags.save_plan.empty()) publish_file(flags.save_plan, plan_text(plan), flags.run.force);
  return Exit::done;
}

}  // namespace

Command sweep_command() {
  auto flags = std::make_shared<SweepFlags>();
  std::vector<Option> options = flags->options();
  options.push_back({"--jobs", &flags->run.sweep.jobs, "Simulations at once (1)", "N", {1, 1024}});
  append(options, flags->run.options());
  append(options,
         {{"--fail-fast", &flags->run.sweep.fail_fast, "Stop at the first run that fails or times out"},
          {"--dry-run", &flags->dry_run, "Check and print the plan, and run nothing"},
          {"--shard", &flags->shard, "Do the I-th of N parts, for `muster merge` to join", "I/N"},
          {"--only", &flags->only, "Do these runs, which `muster race --delegate` asked for", "N,N"},
          {"--save-plan", &flags->save_plan, "Write the plan with its scenarios and maps, and run nothing", "FILE"},
          {"--plan", &flags->saved_plan, "Run a saved plan, which needs no other file", "FILE"}});
  return {.name = "sweep",
          .summary = "Run every combination of some values; by default, compare greedy, auction and hungarian",
          .examples =
              {"muster sweep my.map", "muster sweep my.json --seeds 10",
               "muster sweep maps/ --vary assignment.algorithm=all --minimize settle_tick --require 'assignment_ms<=1'",
               "muster sweep my.json --vary formation.shape=grid,star --vary groups.army.count=50:800:x2 --jobs 2",
               "muster sweep my.json --seeds 100 --shard 1/4 --out part1"},
          .options = options,
          .run = [flags] { return sweep(*flags); }};
}

}  // namespace muster::cli
