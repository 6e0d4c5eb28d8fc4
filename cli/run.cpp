#include <memory>

#include "commands.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {

Command run_command() {
  struct Flags {
    std::string scenario;
    PlanFlags plan;
    RunFlags run;
  };
  auto flags = std::make_shared<Flags>();
  std::vector<Option> options = {{.name = "SCENARIO",
                                  .target = &flags->scenario,
                                  .help = "A scenario file, or the name of a bundled one",
                                  .required = true},
                                 flags->plan.set_option(),
                                 plugin_option(flags->plan.plugins),
                                 plugin_timeout_option(flags->plan.plugins)};
  append(options, flags->run.options());
  return {.name = "run",
          .summary = "Run one simulation and print its metrics",
          .examples = {"muster run my.json",
                       "muster run my.json --set formation.shape=star --set seed=7 --trace --out results/star"},
          .options = options,
          .run = [flags] {
            flags->plan.scenarios = {flags->scenario};
            SweepRequest request = flags->plan.request();
            request.single_run = true;
            return execute(SweepPlan(std::move(request)), flags->run);
          }};
}

}  // namespace muster::cli
