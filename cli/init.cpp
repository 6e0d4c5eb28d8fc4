#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <nlohmann/json.hpp>

#include "command.hpp"
#include "console.hpp"
#include "map_scenario.hpp"
#include "muster/io/results/output_folder.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/scenario/standalone.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/lab/sweep/stored_run.hpp"
#include "recommended.hpp"

namespace muster::cli {
namespace {

// Plain JSON, so that any tool can edit it.
std::string starter_scenario() {
  return std::string(R"({
  "format": 1,
  "description": "An army passes a gap and forms a star. `muster list keys` explains every key.",
  "seed": 1,
  "map": {"width": 80, "height": 48, "walls": [[36, 0, 2, 18], [36, 30, 2, 18]]},
  "unit_types": {"default": {"radius": 0.35, "speed": 3.0}},
  "groups": [{"name": "army", "count": 100, "spawn": {"around": [14, 24]}}],
  "formation": {"shape": "star", "spacing": 1.5},)")
      .append(kRecommendedSettings)
      .append(R"(  "orders": [{"tick": 0, "group": "army", "goal": [60, 24]}],
  "expect": {"stuck": {"max": 0}}
}
)");
}

struct InitFlags {
  std::string file = "scenario.json";
  bool force = false;
  std::vector<std::string> maps;
  std::string units;
  std::string from;
  std::string run;
  PluginOptions plugins;
};

std::string scenario_on_maps(const InitFlags& flags, const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);  // Paths to the maps lead through it.
  MapLibrary maps;
  const ScenarioFile file =
      read_scenario(scenario_for_maps(flags.maps, folder, {}), settings_for_units(flags.units), maps);
  note(maps.notes());
  return pretty_json(*file.as_written().given).append("\n");
}

std::string scenario_from_results(const InitFlags& flags) {
  const Results results = read_results(flags.from);
  MapLibrary maps;
  const ScenarioFile file = scenario_of_run(results, run_named(results, flags.run, flags.from), flags.from,
                                            Plugins(flags.plugins).registry(), maps);
  return standalone_scenario(file, std::filesystem::current_path(), maps);
}

std::string scenario_text(const InitFlags& flags, const std::filesystem::path& folder) {
  if (flags.from.empty() != flags.run.empty()) throw InputError("--from and --run go together; give both");
  if (!flags.maps.empty() && !flags.from.empty()) throw InputError("--map and --from each make a scenario; give one");
  if (flags.maps.empty() && !flags.units.empty()) throw InputError("--units needs --map");
  if (!flags.from.empty()) return scenario_from_results(flags);
  return flags.maps.empty() ? starter_scenario() : scenario_on_maps(flags, folder);
}

Exit init(const InitFlags& flags) {
  std::filesystem::path path = flags.file;
  if (std::filesystem::is_directory(path)) path /= InitFlags().file;
  const std::string text = scenario_text(flags, std::filesystem::absolute(path).parent_path());
  if (flags.file == "-") {
    fmt::print("{}", text);
    return Exit::done;
  }
  publish_file(path, text, flags.force);
  fmt::print("Wrote {0}. Try:\n  muster run {1}\n  muster sweep {1} --seeds 10\n", printable_line(path.string()),
             printable_line(shell_path(path)));
  return Exit::done;
}

}  // namespace

Command init_command() {
  auto flags = std::make_shared<InitFlags>();
  return {
      .name = "init",
      .summary = "Write a scenario to edit: a starter, random orders on your maps, or one run of a sweep",
      .examples = {"muster init my.json", "muster init my.json --map my.map --units 24:200",
                   "muster init one.json --from results/maps --run 1-greedy-s7"},
      .options = {{"FILE", &flags->file, "Where to write it (scenario.json), or - for standard output"},
                  {"--force", &flags->force, "Replace the file, if it is as muster wrote it"},
                  {"--map", &flags->maps, "Draw random orders on this map, or folder of maps; repeatable", "MAP"},
                  units_option(flags->units),
                  {"--from", &flags->from, "A result folder, whose run is written out with all that was drawn", "DIR"},
                  {"--run", &flags->run, "That run", "RUN_ID"},
                  plugin_option(flags->plugins)},
      .run = [flags] { return init(*flags); }};
}

}  // namespace muster::cli
