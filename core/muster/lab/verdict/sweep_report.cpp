#include "muster/lab/verdict/sweep_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "muster/io/text/suggestion.hpp"
#include "muster/lab/verdict/verdict_lines.hpp"

namespace muster {
namespace {

std::string margin_text(double margin) {
  return margin >= 10 ? fmt::format("{:.0f}", margin) : fmt::format("{:.2g}", margin);
}

std::string mean_cell(const Summary& summary, int variant, int column) {
  const auto& runs = summary.ok_runs(variant);
  if (runs.size() == 1 && runs[0]->words.contains(column)) return runs[0]->value(column).text;
  const Spread spread = summary.spread(variant, column);
  std::string cell = rounded(spread.mean);
  if (spread.margin > 0) cell.append(" ±").append(margin_text(spread.margin));
  if (spread.count > 0 && spread.count < summary.all_runs(variant)) {
    cell += fmt::format(" ({}/{})", spread.count, summary.all_runs(variant));
  }
  return cell;
}

Table table_of_means(const Results& results, const Summary& summary, const std::vector<int>& columns,
                     std::size_t most) {
  Table table = {{}, std::string(results.keys.size(), 'l').append("r")};
  table.key_columns = results.keys.size();
  for (const std::string& key : results.keys) table.header.push_back(short_key(results.keys, key));
  for (const int column : columns) table.header.push_back(results.columns[column].name);
  for (const int variant : summary.variants()) {
    if (table.rows.size() == most) break;
    auto& row = table.rows.emplace_back();
    for (const Literal& value : results.variants()[variant]) row.push_back(brief(value));
    for (const int column : columns) row.push_back(mean_cell(summary, variant, column));
  }
  return table;
}

std::string contrast_cell(const Contrast& contrast, Scale scale) {
  if (contrast.pairs == 0) return "-";
  if (contrast.identical) return "equal";
  const bool as_factors = contrast.estimate >= 2 || contrast.estimate <= 0.5;
  const auto shown = [&](double value) {
    if (!scale.ratios) return rounded(value);
    return as_factors ? "×" + significant(value, 3) : (value > 1 ? "+" : "") + percent(value - 1);
  };
  const std::string cell = (scale.shift > 0 ? "~" : "") + shown(contrast.estimate);
  return contrast.low < contrast.high ? fmt::format("{} ({} to {})", cell, shown(contrast.low), shown(contrast.high))
                                      : cell;
}

Table table_of_ranks(const Ranking& ranking, const Stratum& stratum, std::size_t most) {
  constexpr std::array kWords = {"best", "as good", "one seed", "worse", "ineligible"};
  constexpr std::array kTones = {Tone::good, Tone::good, Tone::plain, Tone::plain, Tone::faint};
  Table table = {{"#", "contender", "mean", "against the first", "verdict"}, "rlrlr"};
  table.key_columns = 2;
  for (const Standing& standing : stratum.standings) {
    if (table.rows.size() == most) break;
    const bool first = table.rows.empty();
    const auto grade = static_cast<std::size_t>(standing.grade);
    const bool shares_lead = standing.grade == Grade::best && stratum.ruling != Ruling::winner;
    table.rows.push_back(
        {standing.eligible() ? std::to_string(table.rows.size() + 1) : "-", standing.name, rounded(standing.means[0]),
         first ? "" : contrast_cell(standing.contrasts[0], stratum.scales[0]), shares_lead ? "first" : kWords[grade]});
    table.tones.push_back(kTones[grade]);
  }
  table.header[2] = ranking.criteria.metric;
  return table;
}

void add_ranking(const Results& results, const Ranking& ranking, std::size_t most_variants, Report& report) {
  const std::size_t shown = std::min(ranking.strata.size(), most_variants / 5);
  for (std::size_t i = 0; i < shown; ++i) {
    const Stratum& stratum = ranking.strata[i];
    report.heading(fmt::format("Ranking of {}{}{}", joined(ranking.criteria.keys, " + "),
                               stratum.label.empty() ? "" : " with ", stratum.label));
    if (ranking.strata.size() > 1) {  // The opening has only each one's first line.
      const std::vector<std::string> lines = verdict_lines(results, ranking, stratum);
      for (std::size_t line = 1; line < lines.size(); ++line) report.sentence(lines[line]);
    }
    report.table(table_of_ranks(ranking, stratum, most_variants));
    if (stratum.standings.size() > most_variants)
      report.sentence(fmt::format("{} more are in summary.json.", stratum.standings.size() - most_variants));
  }
  report.sentence(verdict_method(ranking));
}

Table table_of_metrics(const Results& results, const RunRecord& run, const std::vector<int>& columns,
                       std::size_t abreast) {
  Table table = {{}, "lrllrl"};
  table.rows.resize((columns.size() + abreast - 1) / abreast);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Column& metric = results.columns[columns[i]];
    const std::string value =
        run.words.contains(columns[i]) ? run.value(columns[i]).text : rounded(run.number(columns[i]));
    auto& row = table.rows[i % table.rows.size()];
    row.insert(row.end(), {metric.name, value, metric.unit});
  }
  return table;
}

std::string title_of(const Results& results, const Summary& summary) {
  const ResultHeader& header = results.header;
  std::string title = fmt::format("{}: {} of {}", header.name, counted(results.runs.size(), "run"),
                                  counted(summary.variants().size(), "variant"));
  if (header.shard.count > 1) title += fmt::format(", shard {}/{}", header.shard.number, header.shard.count);
  return header.complete ? title : title + " (unfinished)";
}

}  // namespace

std::vector<int> shown_columns(const Results& results, const ReportOptions& options) {
  std::vector<std::string> names = options.metrics;
  if (names.empty()) {
    const Criteria& criteria = results.header.criteria;
    names = headline_metrics(results);
    names.push_back(criteria.metric);
    for (const Requirement& requirement : criteria.requirements) names.push_back(requirement.metric);
  }
  return results.columns_named(names);
}

Report sweep_report(const Results& results, const ReportOptions& options) {
  const Summary summary(results);
  Report report;
  report.heading(title_of(results, summary));
  if (results.runs.empty()) return report;
  const Ranking ranking = rank(results, summary);
  const std::vector<std::string> lines = verdict_lines(results, ranking);
  for (const std::string& line : lines) report.sentence(line);
  if (!lines.empty()) {
    add_ranking(results, ranking, options.most_variants, report);
  } else if (summary.variants().size() > 1) {
    report.sentence("Nothing competes. To rank the variants, add --compare KEY or --minimize METRIC.");
  }
  report.heading(results.runs.size() > summary.variants().size() ? "Means over seeds ± 95% interval" : "Metrics");
  report.table(table_of_means(results, summary, shown_columns(results, options), options.most_variants));
  if (summary.variants().size() > options.most_variants) {
    report.sentence(
        fmt::format("{} more variants are in summary.csv.", summary.variants().size() - options.most_variants));
  }
  return report;
}

Report run_report(const Results& results, const ReportOptions& options) {
  const RunRecord& run = results.runs.front();
  std::vector<int> columns;
  for (int column = 0; options.metrics.empty() && column < std::ssize(results.columns); ++column) {
    const bool telling = run.number(column) != 0 && run.value(column) != Literal() && run.value(column).text != "false";
    if (telling) columns.push_back(column);
  }
  const std::vector<int> headline = shown_columns(results, options);
  columns.insert(columns.end(), headline.begin(), headline.end());
  std::sort(columns.begin(), columns.end());
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());

  Report report;
  report.heading(fmt::format("{}, seed {}", results.header.name, run.seed));
  Table table = table_of_metrics(results, run, columns, 2);
  report.table(table.width() <= options.style.width ? std::move(table) : table_of_metrics(results, run, columns, 1));
  if (options.metrics.empty()) report.sentence("Other metrics are zero or undefined.");
  return report;
}

}  // namespace muster
