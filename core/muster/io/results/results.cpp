#include "muster/io/results/results.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/io/text/output_file.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/metrics/metrics.hpp"

namespace muster {
namespace {

constexpr std::array<std::string_view, 4> kStatusNames = {"ok", "refused", "failed", "timeout"};

const std::vector<Metric>& run_metric_rows() {
  static const std::vector<Metric> rows = [] {
    std::vector<Metric> all = metric_table();
    all.push_back({"run_ms", "ms", "Spawning and all ticks, without keeping metrics or tracing.", Better::lower,
                   kTellsAll | kDecisive});
    all.push_back({"trace_ms", "ms", "Writing the trace; part of no other time.", Better::neither});
    all.push_back({"peak_memory_mb", "MiB",
                   "Peak resident memory of the run's process: program, maps, simulation, metrics and trace."});
    return all;
  }();
  return rows;
}

}  // namespace

const Metric& Column::row() const {
  static const Metric unknown;
  const int index = index_named(run_metric_rows(), name);
  return index < 0 ? unknown : run_metric_rows()[index];
}

const std::vector<Column>& run_metrics() {
  static const std::vector<Column> columns = [] {
    constexpr std::array kBetter = {"lower", "higher", "neither"};
    std::vector<Column> all;
    for (const Metric& metric : run_metric_rows())
      all.push_back({std::string(metric.name), std::string(metric.unit), std::string(metric.help),
                     kBetter[static_cast<int>(metric.better)]});
    return all;
  }();
  return columns;
}

void RunRecord::append(const std::vector<MetricValue>& values) {
  for (const MetricValue& value : values) {
    const auto column = static_cast<int>(numbers.size());
    double& number = numbers.emplace_back(NAN);
    if (const auto* real = std::get_if<double>(&value)) number = *real;
    if (const auto* whole = std::get_if<std::int64_t>(&value)) number = static_cast<double>(*whole);
    if (const auto* text = std::get_if<std::string>(&value)) words[column] = {*text, true};
    if (const auto* flag = std::get_if<bool>(&value)) {
      words[column] = {*flag ? "true" : "false"};
      number = *flag ? 1 : 0;
    }
  }
}

void ResultHeader::add_scenario(const std::string& scenario_name, const Json& scenario) {
  scenarios.emplace_back(scenario_name, pretty_json(scenario));
  draws_maps = draws_maps || scenario.contains("workload");
  const Json::json_pointer maps("/workload/maps");
  for (const Json& path : scenario.contains(maps) ? scenario[maps] : Json::array()) {
    const std::string text = Literal::of(path).text;
    maps_by_file_name[text.substr(text.rfind('/') + 1)].insert(text);
  }
}

std::string ResultHeader::map_label(const std::string& path) const {
  const std::string file_name = path.substr(path.rfind('/') + 1);
  const auto known = maps_by_file_name.find(file_name);
  return known != maps_by_file_name.end() && known->second.size() > 1 ? path : file_name;
}

void mark_scored(ResultHeader& header) { header.settings.emplace_back("source", Literal{"log", true}); }
bool is_scored(const ResultHeader& header) { return fact_named(header.settings, "source").text == "log"; }

std::string_view name_of(RunStatus status) { return kStatusNames[static_cast<std::size_t>(status)]; }

RunStatus status_named(std::string_view name) {
  const auto* const known = std::find(kStatusNames.begin(), kStatusNames.end(), name);
  return known == kStatusNames.end() ? RunStatus::failed : static_cast<RunStatus>(known - kStatusNames.begin());
}

Literal RunRecord::value(int column) const {
  if (const auto word = words.find(column); word != words.end()) return word->second;
  Literal literal = {""};
  append_number(literal.text, number(column), "null");
  return literal;
}

void RunRecord::set_drawn(const Json& json) {
  drawn = compact_json(json);
  if (json.contains("map") && json["map"].is_string()) map = json["map"];
}

Literal fact_named(const Facts& facts, std::string_view name) {
  const auto fact = std::find_if(facts.begin(), facts.end(), [&](const auto& pair) { return pair.first == name; });
  return fact == facts.end() ? Literal() : fact->second;
}

void mark_mixed(Facts& machine) {
  if (!is_mixed(machine)) machine.emplace_back("mixed", Literal{"true"});
}

bool is_mixed(const Facts& machine) { return fact_named(machine, "mixed").text == "true"; }

bool same_plugins(const ResultHeader& a, const ResultHeader& b) {
  return a.plugins == b.plugins &&
         (a.plugin_modules.empty() || b.plugin_modules.empty() || a.plugin_modules == b.plugin_modules);
}

bool mix_settings(ResultHeader& header, const ResultHeader& other) {
  if (header.settings == other.settings) return false;
  for (auto& [name, value] : header.settings) {
    if (value != fact_named(other.settings, name)) value = {"mixed", true};
  }
  mark_mixed(header.machine);
  return true;
}

void Results::shorten_varied_paths() {
  std::vector<std::string> paths;
  for (const Params& params : variants_) {
    for (std::size_t key = 0; key < keys.size(); ++key) {
      if (keys[key] == "map.file" || keys[key] == "scenario") paths.push_back(params[key].text);
    }
  }
  shorten_params(ShortPaths(paths));
}

void Results::shorten_params(const ShortPaths& shortened) {
  variant_numbers_.clear();
  for (Params& params : std::exchange(variants_, {})) {
    for (Literal& value : params) value.text = shortened(value.text);
    add_variant(std::move(params));
  }
}

int Results::add_variant(Params params) {
  std::string identity;
  for (const Literal& value : params) identity.append(value.json()).append("\n");
  const auto [known, fresh] = variant_numbers_.emplace(std::move(identity), static_cast<int>(variants_.size()));
  if (fresh) variants_.push_back(std::move(params));
  return known->second;
}

std::optional<int> Results::column_named(std::string_view name) const {
  for (int column = 0; column < std::ssize(columns); ++column) {
    if (columns[column].name == name) return column;
  }
  return {};
}

std::vector<int> Results::columns_named(const std::vector<std::string>& names) const {
  std::vector<int> found;
  for (const std::string& name : names) {
    const std::optional<int> column = column_named(name);
    if (column && std::ranges::count(found, *column) == 0) found.push_back(*column);
  }
  return found;
}

void Results::check_metric(std::string_view flag, const std::string& name) const {
  if (column_named(name)) return;
  std::vector<std::string_view> known;
  known.reserve(columns.size());
  for (const Column& column : columns) known.push_back(column.name);
  throw InputError(fmt::format("{}: \"{}\" is no metric; {}", flag, name, suggestion(name, known)));
}

std::string Results::label(int variant, const std::vector<std::string>& except) const {
  std::string text;
  for (std::size_t key = 0; key < keys.size(); ++key) {
    if (contains(except, keys[key])) continue;
    text.append(text.empty() ? "" : ", ").append(keys[key]).append("=").append(variants_[variant][key].text);
  }
  return text;
}

Results::Recipe Results::recipe_of(const RunRecord& run) const {
  Recipe recipe;
  for (std::size_t key = 0; key < keys.size(); ++key) {
    const Literal& value = variants_[run.variant][key];
    if (keys[key] == "scenario") {
      const auto named = std::ranges::find(header.scenarios, value.text, [](const auto& entry) { return entry.first; });
      recipe.scenario = named - header.scenarios.begin();
    } else if (keys[key] != kContenderKey && !(value == Literal() && contains(keys, kContenderKey))) {
      recipe.settings.push_back({keys[key], value.text.find_first_of("[{\"") == 0 ? value.json() : value.text});
    }
  }
  recipe.settings.push_back({"seed", std::to_string(run.seed)});
  return recipe;
}

void Results::adopt(const RunRecord& run, const Results& origin) {
  RunRecord& own = runs.emplace_back(run);
  own.variant = add_variant(origin.variants_[run.variant]);
  own.numbers.assign(columns.size(), NAN);
  own.words.clear();
  own.timings.clear();
  for (int from = 0; from < std::ssize(origin.columns); ++from) {
    const Column& column = origin.columns[from];
    const int end = static_cast<int>(columns.size());
    const int to = from < end && columns[from].name == column.name ? from : column_named(column.name).value_or(end);
    if (to == end) {
      columns.push_back(column);
      own.numbers.emplace_back();
    }
    own.numbers[to] = run.number(from);
    if (run.words.contains(from)) own.words[to] = run.words.at(from);
    if (run.timings.contains(from)) own.timings[to] = run.timings.at(from);
  }
}

std::vector<std::string> Results::metrics_absent_from(const Results& other) const {
  std::vector<std::string> names;
  for (const Column& column : columns) {
    if (!other.column_named(column.name)) names.push_back(column.name);
  }
  return names;
}

}  // namespace muster
