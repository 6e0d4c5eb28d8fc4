#include "muster/lab/gate/gate.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cctype>
#include <cstdint>
#include <map>

#include "muster/io/text/output_file.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

std::string verdict_name(Verdict verdict) {
  constexpr std::array kNames = {"same", "tolerated", "within noise", "better", "worse", "untested", "inconclusive"};
  return kNames[static_cast<std::size_t>(verdict)];
}

std::string change_text(const GateCheck& check) {
  const double difference = check.candidate - check.baseline;
  const std::string size = std::isfinite(check.change) ? percent(check.change) : rounded(difference);
  std::string change = fmt::format("{}{}", check.change > 0 ? "+" : "", size);
  if (std::isnan(check.margin)) return change;
  constexpr double kBoundless = 10;  // Very few samples give margins of many digits, which say no more than this.
  return check.margin > kBoundless ? fmt::format("{} ± over {}", change, percent(kBoundless))
                                   : fmt::format("{} ±{}", change, percent(check.margin));
}

std::string allowed_text(const Tolerance& tolerance) {
  const std::string share = fmt::format("{:g}%", 100 * tolerance.relative);
  return tolerance.absolute > 1e-9 ? fmt::format("{} + {:.3g}", share, tolerance.absolute) : share;
}

bool is_typical_ratio(const GateCheck& check) { return Column{check.metric}.measured() && !std::isnan(check.margin); }

/// What got worse, is in doubt or got better, and overall how the decisive metrics and the times changed.
Table table_of_checks(const GateOutcome& outcome) {
  constexpr std::size_t kMostOfAKind = 40;
  Table table = {{"verdict", "metric", "variant", "baseline", "candidate", "change", "allowed", "note"}, "lllrrrrl"};
  const auto add_rows = [&](const auto& chosen) {
    std::size_t count = 0;
    for (const GateCheck& check : outcome.checks) {
      if (!chosen(check) || ++count > kMostOfAKind) continue;
      table.rows.push_back({check.verdict == Verdict::worse ? "WORSE" : verdict_name(check.verdict), check.metric,
                            check.variant, rounded(check.baseline), rounded(check.candidate), change_text(check),
                            allowed_text(check.tolerance), check.detail});
    }
    if (count > kMostOfAKind) table.rows.push_back({"", fmt::format("and {} more", count - kMostOfAKind)});
  };
  add_rows([](const GateCheck& check) { return check.verdict == Verdict::worse; });
  add_rows([](const GateCheck& check) { return check.verdict == Verdict::inconclusive; });
  add_rows([](const GateCheck& check) { return check.verdict == Verdict::better; });
  add_rows([&](const GateCheck& check) {
    const bool unremarkable = check.verdict == Verdict::tolerated || check.verdict == Verdict::within_noise;
    return unremarkable && check.variant == outcome.checks.back().variant &&
           (is_typical_ratio(check) || Column{check.metric}.has(kDecisive));
  });
  const auto has_note = [&](const auto& row) { return row.size() == table.header.size() && !row.back().empty(); };
  if (std::none_of(table.rows.begin(), table.rows.end(), has_note)) {
    table.header.pop_back();
    for (auto& row : table.rows) row.resize(table.header.size());
  }
  return table;
}

/// The variant joins the note, which can go below the figures.
Table narrowed(Table table) {
  constexpr std::size_t kVariant = 2;
  constexpr std::size_t kNote = 7;
  table.header = {"verdict", "metric", "baseline", "candidate", "change", "allowed", ""};
  table.alignment = "llrrrrl";
  table.key_columns = 2;
  for (std::vector<std::string>& row : table.rows) {
    row.resize(kNote + 1);
    if (!row[kVariant].empty() && row[kVariant] != "all")
      row[kNote] = fmt::format("for {}{}{}", row[kVariant], row[kNote].empty() ? "" : ": ", row[kNote]);
    row.erase(row.begin() + kVariant);
  }
  return table;
}

/// First those that define the task, if any do.
std::vector<std::string> difference_lines(const GateOutcome& outcome) {
  constexpr std::size_t kMostNamed = 8;
  std::vector<std::string> lines;
  for (const bool of_task : {true, false}) {
    std::vector<std::string> changes;
    std::string flags;
    std::size_t count = 0;
    for (const Difference& difference : outcome.differences) {
      if (difference.defines_task != of_task || ++count > kMostNamed) continue;
      changes.push_back(fmt::format("{} ({})", difference.key, difference.change));
      flags.append(" --allow ").append(difference.key);
    }
    if (count > kMostNamed) changes.push_back(counted(count - kMostNamed, "other key"));
    if (count == 0) continue;
    lines.push_back(of_task ? fmt::format("The two sides have different tasks: {}. If that is meant, add{}.",
                                          joined(changes), flags)
                            : fmt::format("The two sides differ in {}.", joined(changes)));
  }
  return lines;
}

Report gate_report(const GateOutcome& outcome, std::size_t width = SIZE_MAX) {
  constexpr std::size_t kMostProblems = 20;
  std::vector<std::string> counts;
  for (const Verdict verdict : {Verdict::worse, Verdict::inconclusive, Verdict::better, Verdict::tolerated,
                                Verdict::within_noise, Verdict::same, Verdict::untested}) {
    if (outcome.count(verdict) > 0)
      counts.push_back(fmt::format("{} {}", outcome.count(verdict), verdict_name(verdict)));
  }
  Report report;
  report.heading(fmt::format("Gate {}: {} on {}{}{}",
                             outcome.passed()   ? "passed"
                             : outcome.failed() ? "FAILED"
                                                : "INCONCLUSIVE",
                             counted(outcome.checks.size(), "check"), counted(outcome.compared_runs, "run"),
                             counts.empty() ? "" : ": ", joined(counts)));
  for (std::size_t i = 0; i < std::min(outcome.problems.size(), kMostProblems); ++i) {
    report.sentence(fmt::format("Problem: {}.", outcome.problems[i]));
  }
  if (outcome.problems.size() > kMostProblems)
    report.sentence(fmt::format("And {} more problems.", outcome.problems.size() - kMostProblems));
  for (const std::string& line : difference_lines(outcome)) report.sentence(line);
  if (Table table = table_of_checks(outcome); !table.rows.empty())
    report.table(table.width() > width ? narrowed(std::move(table)) : std::move(table));
  if (std::any_of(outcome.checks.begin(), outcome.checks.end(), is_typical_ratio)) {
    report.sentence(
        "For times and memory, a change with ± is the typical ratio of paired runs, not that of the means.");
  }
  for (const std::string& note : outcome.notes) report.sentence(note);
  if (!outcome.worst_run.empty()) {
    report.sentence(
        fmt::format("The worst run is {}.{}", outcome.worst_run,
                    outcome.rerun.empty() ? " To see why:" : " To see why, and to repeat it with a trace:"));
  }
  return report;
}

// They are set apart, so that they can be copied: a report would escape them.
std::string commands_of(const GateOutcome& outcome, std::string_view indent) {
  std::string lines;
  for (const std::string& command : {outcome.explain, outcome.rerun}) {
    if (!command.empty()) lines += fmt::format("{}{}\n", indent, printable_line(command));
  }
  return lines;
}

std::string gate_text(const GateOutcome& outcome) {
  return gate_report(outcome, TextStyle().width).text() + commands_of(outcome, "  ");
}

std::string gate_markdown(const GateOutcome& outcome) {
  return gate_report(outcome).markdown() + (outcome.explain.empty() ? "" : "\n") + commands_of(outcome, "    ");
}

std::string gate_junit(const GateOutcome& outcome) {
  const std::string rerun = outcome.rerun.empty() ? "" : "To repeat the worst run with a trace: " + outcome.rerun;
  std::string cases;
  std::map<std::string_view, int> counts;
  double total_seconds = 0;
  // Jenkins splits a class name at its dots, and GitLab shows only the text inside a failure.
  const auto add_case = [&](std::string group, std::string_view name, double seconds, std::string_view element,
                            const std::string& message) {
    std::ranges::replace(group, '.', '_');
    cases += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.6f}")", xml_text(group), xml_text(name),
                         seconds);
    cases += element.empty() ? "/>\n"
                             : fmt::format("><{0} message=\"{1}\">{1}\n{2}</{0}></testcase>\n", element,
                                           xml_text(message), xml_text(element == "failure" ? rerun : ""));
    ++counts[element];
    total_seconds += seconds;
  };
  for (const std::string& problem : outcome.problems) add_case("runs", problem, 0, "failure", problem);
  const std::vector<std::string> differences = difference_lines(outcome);
  if (outcome.task_differs()) add_case("runs", "the same task", 0, "failure", differences.front());
  for (const GateCheck& check : outcome.checks) {
    const bool in_doubt = check.verdict == Verdict::inconclusive;
    add_case(check.variant, check.metric, check.seconds,
             check.verdict == Verdict::worse || in_doubt ? "failure"
             : check.verdict == Verdict::untested        ? "skipped"
                                                         : "",
             fmt::format("{}{} went from {} to {} ({}; allowed {}) {}", in_doubt ? "Inconclusive: " : "", check.metric,
                         rounded(check.baseline), rounded(check.candidate), change_text(check),
                         allowed_text(check.tolerance), check.detail));
  }
  std::vector<std::string> output = differences;
  output.insert(output.end(), outcome.notes.begin(), outcome.notes.end());
  if (!rerun.empty()) output.push_back(rerun);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"muster gate\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\" time=\"{:.6f}\">\n{}"
      "    <system-out>{}</system-out>\n  </testsuite>\n</testsuites>\n",
      counts[""] + counts["failure"] + counts["skipped"], counts["failure"], counts["skipped"], total_seconds, cases,
      xml_text(joined(output, "\n")));
}

Json check_json(const GateCheck& check) {
  return {{"variant", check.variant},
          {"metric", check.metric},
          {"verdict", canonical_name(verdict_name(check.verdict))},
          {"direction", name_of(check.tolerance.direction)},
          {"baseline", json_number(check.baseline)},
          {"candidate", json_number(check.candidate)},
          {"change", json_number(check.change)},
          {"margin", json_number(check.margin)},
          {"relative", json_number(check.tolerance.relative)},
          {"absolute", json_number(check.tolerance.absolute)},
          {"seeds_needed", json_number(check.seeds_needed)},
          {"detail", check.detail},
          {"worst_run", text_or_null(check.verdict == Verdict::worse ? check.worst_run : "")}};
}

std::string gate_json(const GateOutcome& outcome) {
  Json json = {{"format", 1},
               {"passed", outcome.passed()},
               {"inconclusive", !outcome.passed() && !outcome.failed()},
               {"differences", Json::array()},
               {"compared_runs", outcome.compared_runs},
               {"problems", outcome.problems},
               {"notes", outcome.notes},
               {"worst_run", text_or_null(outcome.worst_run)},
               {"rerun", text_or_null(outcome.rerun)},
               {"explain", text_or_null(outcome.explain)},
               {"checks", Json::array()}};
  for (const GateCheck& check : outcome.checks) json["checks"].push_back(check_json(check));
  for (const auto& [key, change, defines_task] : outcome.differences)
    json["differences"].push_back({{"key", key}, {"change", change}, {"defines_task", defines_task}});
  return pretty_json(json).append("\n");
}

std::string shell_line(std::vector<std::string> words, const std::vector<std::string>& more) {
  words.insert(words.end(), more.begin(), more.end());
  std::ranges::transform(words, words.begin(), shell_word);
  return joined(words, " ");
}

std::string command_on_run(const std::string& command, const Results& results, const RunRecord& run,
                           const RerunSource& source) {
  const auto [scenario, settings] = results.recipe_of(run);
  if (scenario >= source.scenarios.size()) return "";
  std::vector<std::string> flags = source.flags;
  for (const Setting& setting : settings) flags.insert(flags.end(), {"--set", setting.key + "=" + setting.value});
  return shell_line({source.program, command, source.scenarios[scenario]}, flags);
}

}  // namespace

const std::array<GateFormat, 4>& gate_formats() {
  static constexpr std::array<GateFormat, 4> kFormats = {{{"text", "gate.txt", gate_text},
                                                          {"markdown", "gate.md", gate_markdown},
                                                          {"junit", "gate.xml", gate_junit},
                                                          {"json", "gate.json", gate_json}}};
  return kFormats;
}

std::string rerun_command(const Results& results, const RunRecord& run, const RerunSource& source) {
  const std::string command = command_on_run("run", results, run, source);
  return command.empty() ? "" : command + " --trace";
}

std::string explain_command(const Results& results, const RunRecord& run, const RerunSource& source) {
  if (source.folder.empty()) return command_on_run("explain", results, run, source);
  return shell_line({source.program, "explain", source.folder, "--run", run.id}, source.flags);
}

}  // namespace muster
