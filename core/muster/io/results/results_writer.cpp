#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

std::string facts_json(const Facts& facts) {
  std::vector<std::string> members;
  members.reserve(facts.size());
  for (const auto& [name, value] : facts) members.push_back(fmt::format("{}: {}", json_string(name), value.json()));
  return fmt::format("{{{}}}", joined(members));
}

std::string strings_json(std::vector<std::string> texts) {
  for (std::string& text : texts) text = json_string(text);
  return fmt::format("[{}]", joined(texts));
}

std::string indented(std::string_view json) {
  std::string text;
  for (const char letter : json) text.append(1, letter).append(letter == '\n' ? 2 : 0, ' ');
  return text;
}

/// All of runs.json up to its runs, without the closing brace.
std::string header_members(const Results& results) {
  const ResultHeader& header = results.header;
  std::vector<std::string> metrics;
  for (const Column& column : results.columns) {
    metrics.push_back(fmt::format(R"({{"name": {}, "unit": {}, "better": {}, "help": {}}})", json_string(column.name),
                                  json_string(column.unit), json_string(column.better), json_string(column.help)));
  }
  std::string text = fmt::format("{{\n  \"format\": {}", kResultFormat);
  const auto add = [&](std::string_view name, const auto& json) { text += fmt::format(",\n  \"{}\": {}", name, json); };
  add("name", json_string(header.name));
  add("complete", header.complete);
  add("plan",
      fmt::format(R"({{"fingerprint": {}, "runs": {}, "shard": {}, "shards": {}}})", json_string(header.fingerprint),
                  header.planned_runs, header.shard.number, header.shard.count));
  add("varied", strings_json(results.keys));
  add("compared", header.compared.empty() ? "null" : json_string(header.compared));
  add("criteria", compact_json(criteria_json(header.criteria)));
  add("trace_every", header.trace_every > 0 ? std::to_string(header.trace_every) : "null");
  add("settings", facts_json(header.settings));
  add("build", facts_json(header.build));
  if (!header.plugins.empty()) add("plugins", facts_json(header.plugins));
  if (!header.plugin_modules.empty()) add("plugin_modules", facts_json(header.plugin_modules));
  add("machine", facts_json(header.machine));
  add("metrics", fmt::format("[\n    {}\n  ]", joined(metrics, ",\n    ")));
  if (!header.scenarios.empty()) add("scenario", indented(header.scenarios.front().second));
  if (header.scenarios.size() > 1) {
    Facts by_name;
    for (const auto& [name, json] : header.scenarios) by_name.emplace_back(name, Literal{indented(json)});
    add("scenarios", facts_json(by_name));
  }
  return text;
}

void append_timings(std::string& text, const Results& results, const RunRecord& run) {
  Facts lists;
  for (const auto& [column, repeats] : run.timings) {
    std::string list;
    for (const double time : repeats) append_number(list.append(list.empty() ? "" : ", "), time, "null");
    lists.emplace_back(results.columns[column].name, Literal{fmt::format("[{}]", list)});
  }
  text.append(", \"repeats\": ").append(facts_json(lists));
}

std::string csv_cell(const Literal& value) {
  if (value == Literal()) return "";
  const bool plain = !value.is_string && !value.text.ends_with(']') && !value.text.ends_with('}');
  return plain ? value.text : csv_field(value.text);
}

}  // namespace

std::string journal_header(const Results& results) {
  std::string line = header_members(results);
  std::erase(line, '\n');
  return line.append("}");
}

std::string params_json(const Results& results, int variant) {
  Facts params;
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    params.emplace_back(results.keys[key], results.variants()[variant][key]);
  }
  return facts_json(params);
}

std::string metrics_json(const Results& results, const RunRecord& run) {
  std::string text = "{";
  for (int column = 0; column < std::ssize(results.columns); ++column) {
    text.append(column == 0 ? "" : ", ").append(json_string(results.columns[column].name)).append(": ");
    text += run.value(column).json();
  }
  return text.append("}");
}

std::string run_json(const Results& results, const RunRecord& run) {
  std::string text =
      fmt::format(R"({{"run_id": {}, "index": {}, "params": {}, "seed": {}, "status": {})", json_string(run.id),
                  run.index, params_json(results, run.variant), run.seed, json_string(name_of(run.status)));
  if (!run.error.empty()) text.append(", \"error\": ").append(json_string(run.error));
  if (!run.warnings.empty()) text.append(", \"warnings\": ").append(strings_json(run.warnings));
  if (!run.unmet.empty()) text.append(", \"unmet\": ").append(strings_json(run.unmet));
  if (!run.drawn.empty()) text.append(", \"drawn\": ").append(run.drawn);
  text += fmt::format(R"(, "jobs_beside": {}, "metrics": {})", run.jobs_beside, metrics_json(results, run));
  if (!run.timings.empty()) append_timings(text, results, run);
  return text.append("}");
}

std::string run_csv(const Results& results, const RunRecord& run) {
  std::string row = fmt::format("{},{}{},{},", csv_field(run.id), param_cells(results.variants()[run.variant]),
                                run.seed, name_of(run.status));
  for (int column = 0; column < std::ssize(results.columns); ++column)
    row.append(csv_cell(run.value(column))).append(",");
  return row.append(csv_field(run.error));
}

void write_runs_csv(const Results& results, const std::filesystem::path& folder) {
  OutputFile file(folder / "runs.csv");
  file << "run_id," << key_cells(results) << "seed,status,";
  for (const Column& column : results.columns) file << csv_field(column.name) << ',';
  file << "error\n";
  for (const RunRecord& run : results.runs) file << run_csv(results, run) << '\n';
  file.commit();
}

void write_runs_json(const Results& results, const std::filesystem::path& folder) {
  OutputFile file(folder / "runs.json");
  file << header_members(results) << ",\n  \"runs\": [";
  for (const RunRecord& run : results.runs) {
    file << (&run == results.runs.data() ? "\n    " : ",\n    ") << run_json(results, run);
  }
  file << "\n  ]\n}\n";
  file.sync();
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
