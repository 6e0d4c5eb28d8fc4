#include "muster/lab/score/log_context.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/error.hpp"
#include "muster/io/maps/map_file.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/scenario/scenario_file.hpp"

namespace muster {
namespace {

void adopt_scenario(const ScenarioSource& source, const std::vector<Setting>& settings, MapLibrary& maps,
                    LogContext& context) {
  try {
    context.scenario = read_scenario(source, settings, maps).scenario;
  } catch (const InputError&) {  // Its map file or its plug-in is not at hand.
    context.scenario = read_keys_only(source, settings).scenario;
  }
  context.has_scenario = true;
}

bool same_for_land_units(const Grid& a, const Grid& b) {
  if (a.width() != b.width() || a.height() != b.height()) return false;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = 0; x < a.width(); ++x) {
      if (a.at({x, y}).land_weight() != b.at({x, y}).land_weight()) return false;
    }
  }
  return true;
}

/// map.csv is the map that was used, but only the scenario's tells water and low walls from walls.
void adopt_map(const std::filesystem::path& path, LogContext& context) {
  Scenario& scenario = context.scenario;
  Grid written = read_map_file(path);
  if (same_for_land_units(written, scenario.map)) return;
  scenario.map = std::move(written);
  if (std::ranges::all_of(scenario.unit_types, [](const UnitType& type) { return type.mobility == "land"; })) return;
  scenario.map = {};
  context.warnings.emplace_back(
      "the scenario's map is gone or has changed, and map.csv shows only what land units see; give --map");
}

/// The same holds for map_changes.csv, so each change takes its surface from the event that made it.
void restore_surfaces(LogContext& context) {
  for (const Event& event : context.scenario.events) {
    if (!event.rect || parse_type(event) != EventType::set_terrain) continue;
    const Tile tile = parse_tile(event);
    const std::vector<Cell> cells = context.scenario.map.cells_under(*event.rect);
    for (TerrainChange& change : context.terrain_changes) {
      const Cell at = change.cell;
      if (!cells.empty() && at.x >= cells.front().x && at.y >= cells.front().y && at.x <= cells.back().x &&
          at.y <= cells.back().y && change.tick >= event.tick && change.tile.land_weight() == tile.land_weight())
        change.tile = tile;
    }
  }
}

}  // namespace

void ContextFinder::recall_run(const std::filesystem::path& trace, LogContext& context) {
  const std::filesystem::path file = trace.parent_path().parent_path() / "runs.json";
  if (!std::filesystem::exists(file)) return;
  if (!results_.contains(file)) results_.emplace(file, read_results(file));
  const Results& results = results_.at(file);
  const auto& scenarios = results.header.scenarios;
  const auto run = std::ranges::find(results.runs, trace.filename().string(), &RunRecord::id);
  if (run == results.runs.end()) return;
  for (std::size_t key = 0; key < results.keys.size(); ++key)
    context.params.emplace_back(results.keys[key], results.variants()[run->variant][key]);
  const auto [scenario, settings] = results.recipe_of(*run);
  if (scenario < scenarios.size())
    adopt_scenario(scenario_from_text(scenarios[scenario].second, file.string()), settings, maps_, context);
}

LogContext ContextFinder::beside(const std::filesystem::path& log) {
  const std::filesystem::path folder = std::filesystem::absolute(log).lexically_normal().parent_path();
  const auto has = [&](std::string_view name) { return std::filesystem::exists(folder / name); };
  LogContext context;
  if (has(kInstanceFile)) {
    adopt_scenario(open_scenario(folder / kInstanceFile), {}, maps_, context);
  } else if (log.filename() == "trajectory.csv" && has("units.csv") && has("assignments.csv") && has("map.csv")) {
    context.own_trace = true;
    recall_run(folder, context);
  } else {
    return context;
  }
  adopt_map(folder / "map.csv", context);
  context.units = read_unit_table(folder / "units.csv");
  context.plans = read_assignments(folder / "assignments.csv");
  for (const Plan& plan : context.plans) {
    if (std::ranges::max(plan.units) < std::ssize(context.units)) continue;
    throw InputError(fmt::format("{}: assignments.csv has units that units.csv lacks; restore both", folder.string()));
  }
  if (has("map_changes.csv")) context.terrain_changes = read_map_changes(folder / "map_changes.csv");
  restore_surfaces(context);
  return context;
}

}  // namespace muster
