#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/lab/sweep/single_run.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

struct ValidateFlags {
  PlanFlags plan;
  bool resolved = false;
};

/// So that it runs wherever it is saved, and still follows its map files.
std::string with_full_paths(const ScenarioFile& file, const std::filesystem::path& folder) {
  Json resolved = resolved_scenario(file);
  const auto complete = [&](Json& name) {
    const auto written = name.get<std::string>();
    if (!written.empty() && std::ranges::count(file.map_copies, written, &MapCopy::file) == 0)
      name = path_within(folder, written).string();
  };
  complete(resolved["map"]["file"]);
  if (resolved.contains("orders_file")) complete(resolved["orders_file"]);
  if (file.has_workload()) {
    std::ranges::for_each(resolved["workload"]["maps"], complete);
    complete(resolved["workload"]["queries"]);
  }
  return pretty_json(resolved);
}

void validate_scenario(const ValidateFlags& flags, const std::string& name) {
  PlanFlags one = flags.plan;
  one.scenarios = {name};
  SweepRequest request = one.request();
  request.single_run = read_sweep_block(request.sources.front(), request.settings) == SweepBlock();
  const SweepPlan plan(request);
  try {
    try_spawning(plan, 0);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
  note(plan.maps().notes());
  for (const std::string& warning : plan.warnings()) warn(warning);
  if (flags.resolved) {
    fmt::print("{}\n", with_full_paths(plan.unvaried_scenario(0).as_written(), request.sources.front().folder));
  } else {
    fmt::print("{}: valid\n", printable_line(name));
  }
}

Exit validate(const ValidateFlags& flags) {
  std::vector<std::string> faults;
  for (const std::string& name : flags.plan.scenarios) {
    try {
      validate_scenario(flags, name);
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  if (!faults.empty()) throw InputError(joined(faults, "\n"));
  return Exit::done;
}

}  // namespace

Command validate_command() {
  auto flags = std::make_shared<ValidateFlags>();
  return {.name = "validate",
          .summary = "Check scenarios, with their maps, spawns and sweep blocks, and run nothing",
          .examples = {"muster validate my.json", "muster validate my.json --set formation.shape=star --resolved"},
          .options = {{.name = "SCENARIO",
                       .target = &flags->plan.scenarios,
                       .help = "Scenario files, names of bundled ones, or maps",
                       .required = true},
                      flags->plan.set_option(),
                      plugin_option(flags->plan.plugins),
                      {"--resolved", &flags->resolved, "Print the scenario with every default filled in"}},
          .run = [flags] { return validate(*flags); }};
}

}  // namespace muster::cli
