#include "muster/lab/sweep/stored_run.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace muster {

const RunRecord& run_named(const Results& results, const std::string& id, const std::string& folder) {
  const auto run = std::ranges::find(results.runs, id, &RunRecord::id);
  if (run != results.runs.end()) return *run;
  throw InputError(fmt::format("--run: \"{}\" is no run of {}; give a run_id from its runs.csv", id, folder));
}

ScenarioFile scenario_of_run(const Results& results, const RunRecord& run, const std::string& folder,
                             std::shared_ptr<const Registry> registry, MapLibrary& maps) {
  const auto [scenario, settings] = results.recipe_of(run);
  if (scenario == results.header.scenarios.size()) throw InputError(folder + ": holds no scenario for that run");
  ScenarioSource source =
      scenario_from_text(results.header.scenarios[scenario].second, folder, std::filesystem::current_path());
  source.registry = std::move(registry);
  return read_scenario(source, settings, maps);
}

}  // namespace muster
