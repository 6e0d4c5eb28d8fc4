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

std::string contrast_cell(const Contrast& contrast, Scale scale, bool with_interval) {
  if (contrast.pairs == 0) return "-";
  if (contrast.identical) return "same";
  const bool as_factors = contrast.estimate >= 2 || contrast.estimate <= 0.5;
  const auto shown = [&](double value) {
    if (!scale.ratios) return fmt::format("{:+.4g}", value);
    return as_factors ? fmt::format("×{}", significant(value, 3))
                      : fmt::format("{}{}", value > 1 ? "+" : "", percent(value - 1));
  };
  const std::string cell = fmt::format("{}{}", scale.shift > 0 ? "~" : "", shown(contrast.estimate));
  return with_interval && contrast.low < contrast.high
             ? fmt::format("{} ({} to {})", cell, shown(contrast.low), shown(contrast.high))
             : cell;
}

/// The first row has means, and the others their gaps to it: means over different seeds could not be compared.
/// A race has no table of means, so it shows the costs here.
Table table_of_ranks(const Results& results, const Ranking& ranking, const Stratum& stratum, std::size_t most) {
  constexpr std::array kTones = {Tone::good, Tone::good, Tone::plain, Tone::plain, Tone::faint};
  const bool raced = ranking.confidence.sequential;
  std::vector<std::size_t> metrics = {0};
  if (raced) metrics.insert(metrics.end(), ranking.costs.begin(), ranking.costs.end());
  Table table = {{"contender", "decision", "seeds"}, "llr"};
  for (const std::size_t metric : metrics) {
    std::string_view name = results.columns[ranking.columns[metric]].name;
    if (metric > 0 && (name.starts_with("path_") || name.starts_with("total_"))) name.remove_prefix(name.find('_') + 1);
    table.header.emplace_back(name);
  }
  for (const Entrant& entrant : stratum.entrants) {
    if (table.rows.size() == most) break;
    const bool first = table.rows.empty();
    table.rows.push_back({entrant.name, std::string(name_of(entrant.decision)), std::to_string(entrant.seeds)});
    for (const std::size_t metric : metrics) {
      // A ratio to a cost that may be zero would tell little.
      const bool as_mean = first || (metric > 0 && stratum.scales[metric].shift > 0);
      table.rows.back().push_back(as_mean ? fmt::format("{}{}", first ? "" : "mean ", rounded(entrant.means[metric]))
                                          : contrast_cell(entrant.contrasts[metric], stratum.scales[metric], !raced));
    }
    table.tones.push_back(kTones[static_cast<std::size_t>(entrant.decision)]);
  }
  return table;
}

Table table_of_maps(const Stratum& stratum, std::size_t most) {
  constexpr std::size_t kMostColumns = 6;
  const auto shown = std::span(stratum.entrants).first(std::min(kMostColumns, stratum.entrants.size()));
  Table table = {{"map"}, "lr"};
  for (const Entrant& entrant : shown) table.header.push_back(entrant.name);
  for (const Contest& map : std::span(stratum.by_map).first(std::min(most, stratum.by_map.size()))) {
    auto& row = table.rows.emplace_back(1, map.label);
    for (const Entrant& entrant : shown) {
      const Entrant& there = *map.find(entrant.variant);
      row.push_back(fmt::format("{} {}",
                                &there == map.entrants.data()
                                    ? rounded(there.means[0])
                                    : contrast_cell(there.contrasts[0], stratum.scales[0], false),
                                name_of(there.decision)));
    }
  }
  return table;
}

/// A row for each family and contender.
Table scorecard_of(const Results& results, const Ranking& ranking, const Stratum& stratum) {
  Table table = {{"family", "contender", "over bound", "unfinished", "violations", "run_ms"}, "llr"};
  table.key_columns = 2;
  for (const Contest& family : stratum.by_map) {
    for (const Entrant& overall : stratum.entrants) {
      const Entrant& entrant = *family.find(overall.variant);
      auto& row = table.rows.emplace_back(std::vector<std::string>{
          family.label, entrant.name, std::isnan(entrant.over_bound) ? "-" : fmt::format("{:.2f}", entrant.over_bound),
          fmt::format("{} of {}", entrant.unfinished, entrant.seeds)});
      for (const int column : results.columns_named({"violations", "run_ms"}))
        row.push_back(rounded(entrant.means[std::ranges::find(ranking.columns, column) - ranking.columns.begin()]));
    }
  }
  return table;
}

void add_ranking(const Results& results, const Ranking& ranking, std::size_t most_variants, Report& report) {
  const bool raced = ranking.confidence.sequential;
  const std::size_t shown = std::min(ranking.strata.size(), most_variants / 5);
  for (const Stratum& stratum : std::span(ranking.strata).first(shown)) {
    report.heading(
        fmt::format("Means of the first, and gaps to it{}{}", stratum.label.empty() ? "" : ", with ", stratum.label));
    if (ranking.strata.size() > 1) {  // The opening has only each one's first line.
      const std::vector<std::string> lines = verdict_lines(results, ranking, stratum);
      for (std::size_t line = 1; line < lines.size(); ++line) report.sentence(lines[line]);
    }
    report.table(table_of_ranks(results, ranking, stratum, most_variants));
    if (stratum.entrants.size() > most_variants)
      report.sentence(fmt::format("{} more are in summary.json.", stratum.entrants.size() - most_variants));
    if (stratum.by_map.size() < 2 || ranking.suite || (raced && !stratum.depends_on_map)) continue;
    report.heading(fmt::format("{} by map", ranking.criteria.metric));
    report.table(table_of_maps(stratum, most_variants));
    if (stratum.by_map.size() > most_variants)
      report.sentence(fmt::format("{} more are in summary.json.", stratum.by_map.size() - most_variants));
  }
  if (!raced) report.sentence(verdict_method(ranking));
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
    const Criteria criteria = terms_of(results).criteria;
    names = headline_metrics(results);
    if (!criteria.keys.empty()) names.insert(names.begin(), criteria.metric);
    for (const Requirement& requirement : criteria.requirements) names.push_back(requirement.metric);
  }
  return results.columns_named(names);
}

Report sweep_report(const Results& results, const ReportOptions& options) {
  const Summary summary(results);
  Report report;
  report.heading(title_of(results, summary));
  if (results.runs.empty()) return report;
  const Ranking ranking = rank(results);
  const std::vector<std::string> lines = verdict_lines(results, ranking);
  if (ranking.suite && !lines.empty() && ranking.strata.size() == 1) {
    report.table(scorecard_of(results, ranking, ranking.strata.front()));
    report.heading("Over all families");
  }
  for (const std::string& line : lines) report.sentence(line);
  if (!lines.empty()) {
    add_ranking(results, ranking, options.most_variants, report);
  } else if (summary.variants().size() > 1) {
    report.sentence("Nothing competes. To rank the variants, add --compare KEY or --minimize METRIC.");
  }
  if (results.header.race && !lines.empty() && options.metrics.empty()) return report;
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
