#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

Json facts_json(const Facts& facts) {
  Json json = Json::object();
  for (const auto& [name, value] : facts) json[name] = value.value();
  return json;
}

/// All of runs.json but its runs.
Json header_json(const Results& results) {
  const ResultHeader& header = results.header;
  Json json = {{"format", kResultFormat},
               {"name", header.name},
               {"complete", header.complete},
               {"plan",
                {{"fingerprint", header.fingerprint},
                 {"runs", header.planned_runs},
                 {"shard", header.shard.number},
                 {"shards", header.shard.count}}},
               {"varied", results.keys},
               {"compared", text_or_null(header.compared)},
               {"criteria", criteria_json(header.criteria)},
               {"trace_every", header.trace_every > 0 ? Json(header.trace_every) : Json()},
               {"settings", facts_json(header.settings)},
               {"build", facts_json(header.build)}};
  if (const std::optional<RaceState>& race = header.race) {
    json["race"] = {{"seeds", race->seeds},
                    {"present", text_or_null(race->present)},
                    {"present_competes", race->present_competes},
                    {"fresh_seeds", race->fresh_seeds}};
  }
  if (!header.plugins.empty()) json["plugins"] = facts_json(header.plugins);
  if (!header.plugin_modules.empty()) json["plugin_modules"] = facts_json(header.plugin_modules);
  json["machine"] = facts_json(header.machine);
  json["metrics"] = Json::array();
  for (const Column& column : results.columns)
    json["metrics"].push_back(
        {{"name", column.name}, {"unit", column.unit}, {"better", column.better}, {"help", column.help}});
  for (const auto& [name, text] : header.scenarios) {
    const Json scenario = parse_json(text, name);
    if (!json.contains("scenario")) json["scenario"] = scenario;
    if (header.scenarios.size() > 1) json["scenarios"][name] = scenario;
  }
  return json;
}

std::string csv_cell(const Literal& value) {
  if (value == Literal()) return "";
  const bool plain = !value.is_string && !value.text.ends_with(']') && !value.text.ends_with('}');
  return plain ? value.text : csv_field(value.text);
}

}  // namespace

std::string journal_header(const Results& results) { return flat_json(header_json(results)); }

Json params_json(const Results& results, int variant) {
  Json params = Json::object();
  for (std::size_t key = 0; key < results.keys.size(); ++key)
    params[results.keys[key]] = results.variants()[variant][key].value();
  return params;
}

Json metrics_json(const Results& results, const RunRecord& run) {
  Json::object_t metrics;
  metrics.reserve(results.columns.size());
  for (int column = 0; column < std::ssize(results.columns); ++column) {
    metrics.emplace_back(results.columns[column].name,
                         run.words.contains(column) ? run.value(column).value() : json_number(run.number(column)));
  }
  return metrics;
}

Json run_json(const Results& results, const RunRecord& run) {
  Json json = {{"run_id", run.id},
               {"index", run.index},
               {"params", params_json(results, run.variant)},
               {"seed", run.seed},
               {"status", name_of(run.status)}};
  if (!run.error.empty()) json["error"] = run.error;
  if (!run.warnings.empty()) json["warnings"] = run.warnings;
  if (!run.unmet.empty()) json["unmet"] = run.unmet;
  if (!run.drawn.empty()) json["drawn"] = parse_json(run.drawn, "drawn");
  for (const auto& [unit, start] : run.starts) json["starts"][unit] = {start.x, start.y};
  json["jobs_beside"] = run.jobs_beside;
  json["metrics"] = metrics_json(results, run);
  for (const auto& [column, repeats] : run.timings) {
    for (const double time : repeats) json["repeats"][results.columns[column].name].push_back(json_number(time));
  }
  return json;
}

std::string run_csv(const Results& results, const RunRecord& run) {
  std::string row = fmt::format("{},{}{},{},", csv_field(run.id), param_cells(results.variants()[run.variant]),
                                run.seed, name_of(run.status));
  for (int column = 0; column < std::ssize(results.columns); ++column)
    row.append(csv_cell(run.value(column))).append(",");
  if (results.header.draws_maps) row.append(csv_field(results.header.map_label(run.map))).append(",");
  return row.append(csv_field(run.error));
}

void write_runs_csv(const Results& results, const std::filesystem::path& folder) {
  OutputFile file(folder / "runs.csv");
  file << "run_id," << key_cells(results) << "seed,status,";
  for (const Column& column : results.columns) file << csv_field(column.name) << ',';
  file << (results.header.draws_maps ? "map,error\n" : "error\n");
  for (const RunRecord& run : results.runs) file << run_csv(results, run) << '\n';
  file.commit();
}

void write_runs_json(const Results& results, const std::filesystem::path& folder) {
  JsonFile file(folder / "runs.json");
  file.add_members(header_json(results));
  file.begin_list("runs");
  for (const RunRecord& run : results.runs) file.add_row(run_json(results, run));
  file.commit();
}

std::string key_cells(const Results& results) {
  std::string cells;
  for (const std::string& key : results.keys) cells.append(csv_field(key)).append(",");
  return cells;
}

std::string param_cells(const Params& params) {
  std::string cells;
  for (const Literal& value : params) cells.append(csv_cell(value)).append(",");
  return cells;
}

}  // namespace muster
