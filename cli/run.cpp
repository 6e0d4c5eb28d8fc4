#include <memory>

#include "command.hpp"
#include "muster/platform/files.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {

namespace {

/// A tuner calls `run --json` thousands of times, and wants no folder from each.
Exit run_once(const SweepPlan& plan, RunFlags flags) {
  const bool traced = flags.trace || flags.trace_every || flags.sweep.trace.field;
  if (!flags.json || !flags.out.empty() || flags.resume || traced) return execute(plan, flags);
  const TemporaryFolder scratch("muster-run-");
  flags.out = scratch.path.string();
  flags.quiet = true;
  return execute(plan, flags);
}

}  // namespace

Command run_command() {
  struct Flags {
    std::string scenario;
    PlanFlags plan;
    RunFlags run;
  };
  auto flags = std::make_shared<Flags>();
  std::vector<Option> options = {{.name = "SCENARIO",
                                  .target = &flags->scenario,
                                  .help = "A scenario file, the name of a bundled one, or a map",
                                  .required = true},
                                 flags->plan.set_option(),
                                 plugin_option(flags->plan.plugins),
                                 plugin_timeout_option(flags->plan.plugins)};
  options.push_back(
      {"--json", &flags->run.json, "Print the metrics as JSON; write a folder only for --out or a trace"});
  append(options, flags->run.options());
  return {.name = "run",
          .summary = "Run one simulation and print its metrics",
          .examples = {"muster run my.json",
                       "muster run my.json --set formation.shape=star --set seed=7 --trace --out results/star",
                       "muster run my.json --set dt=1/60 --json"},
          .options = options,
          .run = [flags] {
            flags->plan.scenarios = {flags->scenario};
            SweepRequest request = flags->plan.request();
            request.single_run = true;
            return run_once(SweepPlan(std::move(request)), flags->run);
          }};
}

}  // namespace muster::cli
