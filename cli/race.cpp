#include <algorithm>
#include <iostream>
#include <memory>

#include "muster/base/error.hpp"
#include "sweep_flags.hpp"

#include <fmt/ranges.h>

namespace muster::cli {
namespace {

struct RaceFlags : ContestFlags {
  RunFlags run;
  std::optional<int> jobs;
  std::string budget = "60s";
  std::string delegate;
};

/// Runs that share the machine disturb each other's times.
int usual_jobs(const Criteria& criteria, int threads) {
  const auto is_time = [](const std::string& metric) { return Column{metric}.is_time(); };
  const bool timed =
      is_time(criteria.metric) || std::ranges::any_of(criteria.requirements, is_time, &Requirement::metric);
  return timed ? 1 : std::max(1, usable_cores() / threads);
}

/// Prints a line with the runs, and reads a folder from each line of standard input up to an empty one.
std::vector<std::filesystem::path> ask_for_runs(const std::vector<int>& runs) {
  fmt::print("runs: {}\n", fmt::join(runs, ","));
  std::fflush(stdout);
  std::vector<std::filesystem::path> folders;
  for (std::string line; std::getline(std::cin, line) && !line.empty();) folders.emplace_back(line);
  if (!std::cin && !InterruptGuard::interrupted()) throw std::runtime_error("--delegate: no answer came");
  return folders;
}

Exit race(RaceFlags& flags) {
  SweepRequest request = flags.request();
  request.race = true;
  flags.run.race.budget = parse_seconds("--budget", flags.budget);
  flags.run.race.most_seeds = std::exchange(request.seeds, std::nullopt);
  flags.run.sweep.jobs = flags.jobs.value_or(usual_jobs(request.criteria, flags.run.sweep.execution.threads));
  const SweepPlan plan(std::move(request));
  if (plan.outline().header.criteria.keys.empty())
    throw InputError("nothing competes; name the rivals with --vary KEY=A,B or --contender, or the key with --compare");
  if (!flags.delegate.empty()) {
    publish_file(flags.delegate, plan_text(plan), true);
    flags.run.sweep.delegate = ask_for_runs;
  }
  return execute(plan, flags.run);
}

}  // namespace

Command race_command() {
  auto flags = std::make_shared<RaceFlags>();
  std::vector<Option> options = flags->options();
  std::ranges::find(options, "--seeds", &Option::name)->help = "Give up after N seeds";
  std::ranges::find(options, "--compare", &Option::name)->help = "The varied keys that compete; by default all";
  append(
      options,
      {{"--budget", &flags->budget, "Give up after this long (60s)", "TIME"},
       {"--jobs", &flags->jobs, "Simulations at once; all cores, or 1 if times are ranked or required", "N", {1, 1024}},
       {"--delegate", &flags->delegate, "For a scheduler: save the plan, and ask for runs on standard output", "FILE"},
       {"--fail-fast", &flags->run.sweep.fail_fast, "Stop at the first run that fails or times out"}});
  append(options, flags->run.options());
  return {.name = "race",
          .summary = "Draw seeds until it is known what to ship; by default, of greedy, auction and hungarian",
          .examples = {"muster race my.map", "muster race maps/ --vary movement.model=orca,pibt --margin 5%",
                       "muster race my.json --vary formation.spacing=1:2:0.25 --budget 5m",
                       "muster race my.map --contender 'now:' --contender 'new: formation.shape=circle'"},
          .options = options,
          .run = [flags] { return race(*flags); }};
}

}  // namespace muster::cli
