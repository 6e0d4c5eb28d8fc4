#include <fmt/format.h>

#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "muster/io/results/output_folder.hpp"
#include "muster/io/scenario/standalone.hpp"
#include "muster/lab/score/instance_export.hpp"
#include "muster/lab/score/log_context.hpp"
#include "muster/lab/sweep/host.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

struct ExportFlags {
  std::string scenario;
  PlanFlags plan;
  int seeds = 1;
  std::string out;
  bool force = false;
};

Exit export_instances(ExportFlags flags) {
  flags.plan.scenarios = {flags.scenario};
  SweepRequest request = flags.plan.request();
  const ScenarioSource& source = request.sources.front();
  MapLibrary maps;
  const std::int64_t first = read_scenario(source, request.settings, maps).scenario.seed;
  note(maps.notes());
  OutputFolder folder(flags.out);
  const auto name_of = [](std::int64_t seed) { return std::filesystem::path(fmt::format("seed-{}", seed)); };
  FileNames replaced;
  for (std::int64_t seed = first; seed < first + flags.seeds; ++seed) {
    for (const std::string_view file : kInstanceFiles) {
      if (folder.would_replace(name_of(seed) / file)) replaced.push_back(name_of(seed) / file);
    }
  }
  if (!replaced.empty() && !flags.force) {
    throw InputError(fmt::format("{}: exists already; use --force to replace its instance, or another --out",
                                 (folder.path() / replaced.front().parent_path()).string()));
  }

  const InterruptGuard guard;
  {
    ProgressBar bar;
    request.settings.push_back({"seed", ""});
    for (int done = 0; done < flags.seeds; ++done) {
      bar.show(done, flags.seeds);
      request.settings.back().value = std::to_string(first + done);
      const ScenarioFile file = read_scenario(source, request.settings, maps);
      export_instance(file, standalone_scenario(file, source.folder, maps), folder.draft() / name_of(first + done));
      if (InterruptGuard::interrupted()) return Exit::interrupted;
    }
  }
  folder.publish(folder.draft(), replaced);
  note(fmt::format("Wrote {} to {}. Have your engine log into each folder, then: muster score {}/*/log.csv",
                   counted(flags.seeds, "instance"), flags.out, shell_path(flags.out)));
  return Exit::done;
}

}  // namespace

Command export_command() {
  auto flags = std::make_shared<ExportFlags>();
  return {.name = "export",
          .summary = "Write a scenario's map, starts and slots, for another engine to run",
          .examples = {"muster export my.json --seeds 10 --out instances"},
          .options = {{.name = "SCENARIO",
                       .target = &flags->scenario,
                       .help = "A scenario file, the name of a bundled one, or a map",
                       .required = true},
                      {"--seeds", &flags->seeds, "Export N consecutive seeds, from the scenario's (1)", "N", {1, 1e6}},
                      flags->plan.set_option(),
                      {.name = "--out",
                       .target = &flags->out,
                       .help = "Gets a folder for each seed",
                       .value_name = "DIR",
                       .required = true},
                      {"--force", &flags->force, "Replace instances that are there; other files are kept"}},
          .run = [flags] { return export_instances(*flags); }};
}

}  // namespace muster::cli
