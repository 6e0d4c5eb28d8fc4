#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>

#include "bundled.hpp"
#include "command.hpp"
#include "console.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster::cli {
namespace {

/// The values of each key whose path ends with `ending`.
void list_choices(Report& report, const Plugins& plugins, std::string_view ending) {
  for (const KeyEntry& entry : scenario_keys(plugins.registry())) {
    if (entry.key.choices.empty() || !entry.path.ends_with(ending)) continue;
    Table table = {{"value", "meaning"}, "l"};
    for (const Choice& choice : entry.key.choices)
      table.rows.push_back({std::string(choice.name), std::string(choice.help)});
    report.heading(entry.path);
    report.table(std::move(table));
  }
}

void list_metrics(Report& report, const Plugins& /*plugins*/) {
  Table table = {{"metric", "unit", "better", "meaning"}, "l"};
  for (const Column& metric : run_metrics())
    table.rows.push_back({metric.name, metric.unit, metric.better, metric.help});
  report.heading("Metrics");
  report.table(std::move(table));
}

void list_scenarios(Report& report, const Plugins& /*plugins*/) {
  Table table = {{"name", "shows"}, "l"};
  table.read_by_line = true;
  for (const std::filesystem::path& file : bundled_scenarios()) {
    const ScenarioSource source = open_scenario(file);
    const Json* description = find_path(*source.document, "description");
    table.rows.push_back({file.stem().string(), description ? Literal::of(*description).text : ""});
  }
  report.heading("Bundled scenarios");
  report.table(std::move(table));
}

std::vector<std::string> key_row(const KeyEntry& entry) {
  std::vector<std::string> facts = {entry.type};
  if (!entry.range.empty()) facts.push_back(entry.range);
  if (!entry.key.unit.empty()) facts.emplace_back(entry.key.unit);
  return {entry.path, joined(facts), entry.fallback, std::string(entry.key.help)};
}

/// One table for the plain keys, and one for each top-level block.
void list_keys(Report& report, const Plugins& plugins) {
  const auto is_block = [](const KeyEntry& entry) { return entry.type.find("object") != std::string::npos; };
  std::vector<std::pair<std::string, Table>> tables = {{"Top level", {{"key", "value", "default", "meaning"}, "l"}}};
  for (const KeyEntry& entry : scenario_keys(plugins.registry())) {
    const bool inner = entry.path.find('.') != std::string::npos;
    (inner ? tables.back() : tables.front()).second.rows.push_back(key_row(entry));
    if (!inner && is_block(entry)) tables.emplace_back(entry.path, Table{tables.front().second.header, "l"});
  }
  for (auto& [title, table] : tables) {
    report.heading(title);
    report.table(std::move(table));
  }
}

struct Topic {
  std::string_view name;
  void (*list)(Report&, const Plugins&);
};

constexpr std::array kTopics = {
    Topic{"shapes", [](Report& report, const Plugins& plugins) { list_choices(report, plugins, "formation.shape"); }},
    Topic{"algorithms",
          [](Report& report, const Plugins& plugins) { list_choices(report, plugins, "assignment.algorithm"); }},
    Topic{"costs", [](Report& report, const Plugins& plugins) { list_choices(report, plugins, "assignment.cost"); }},
    Topic{"navigation",
          [](Report& report, const Plugins& plugins) { list_choices(report, plugins, "navigation.method"); }},
    Topic{"movement", [](Report& report, const Plugins& plugins) { list_choices(report, plugins, "movement.model"); }},
    Topic{"choices", [](Report& report, const Plugins& plugins) { list_choices(report, plugins, ""); }},
    Topic{"metrics", list_metrics},
    Topic{"scenarios", list_scenarios},
    Topic{"keys", list_keys},
};

struct ListFlags {
  std::vector<std::string> topics;
  bool markdown = false;
  PluginOptions plugins;
};

Exit list(const ListFlags& flags) {
  const std::vector<std::string> usual = {"choices", "metrics", "scenarios"};
  const Plugins plugins(flags.plugins);
  Report report;
  for (const std::string& topic : flags.topics.empty() ? usual : flags.topics)
    row_named(kTopics, topic, "list").list(report, plugins);
  fmt::print("{}", flags.markdown ? report.markdown(3) : report.text(output_style()));
  return Exit::done;
}

}  // namespace

Command list_command() {
  auto flags = std::make_shared<ListFlags>();
  std::vector<std::string_view> names;
  names.reserve(kTopics.size());
  for (const Topic& topic : kTopics) names.push_back(topic.name);
  return {.name = "list",
          .summary = "List shapes, algorithms, metrics, scenario keys and bundled scenarios",
          .examples = {"muster list", "muster list shapes algorithms", "muster list keys"},
          .options = {{"TOPIC", &flags->topics, fmt::format("Any of {}", joined(names))},
                      {"--markdown", &flags->markdown, "Print Markdown"},
                      plugin_option(flags->plugins)},
          .run = [flags] { return list(*flags); }};
}

}  // namespace muster::cli
