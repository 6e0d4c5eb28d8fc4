#include "muster/experiment/sweep_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "muster/experiment/summary.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

/// What tells the compared values apart. Without the overlap, say, a model whose units pass through each other wins
/// all.
std::vector<std::string> headline_metrics(const Results& results) {
  const std::string& key =
      results.header.compared.empty() && !results.keys.empty() ? results.keys.back() : results.header.compared;
  const auto is_under = [&](std::string_view section) {
    return fmt::format(".{}.", key).find(fmt::format(".{}.", section)) != std::string::npos;
  };
  if (is_under("movement"))
    return {"arrived", "settle_tick", "total_distance", "turning", "max_overlap", "movement_ms", "run_ms"};
  if (is_under("navigation"))
    return {"arrived", "settle_tick", "travel_cost", "turning", "work_cells_expanded", "navigation_ms", "run_ms"};
  return {"arrived", "settle_tick", "total_distance", "planned_crossings", "path_crossings", "assignment_ms", "run_ms"};
}

std::vector<int> shown_columns(const Results& results, const ReportOptions& options) {
  std::vector<int> columns;
  for (const std::string& name : options.metrics.empty() ? headline_metrics(results) : options.metrics) {
    if (const auto column = results.column_named(name)) columns.push_back(*column);
  }
  return columns;
}

/// A key's path from its last name, such as "count" or "goal.0", unless another key ends alike.
std::string short_key(const std::vector<std::string>& keys, const std::string& key) {
  const auto last_part = [](const std::string& path) {
    return path.substr(path.rfind('.', path.find_last_not_of(".0123456789")) + 1);
  };
  const auto alike = [&](const std::string& other) { return last_part(other) == last_part(key); };
  return std::count_if(keys.begin(), keys.end(), alike) == 1 ? last_part(key) : key;
}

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
  for (const std::string& key : results.keys) table.header.push_back(short_key(results.keys, key));
  for (const int column : columns) table.header.push_back(results.columns[column].name);
  for (const int variant : summary.variants()) {
    if (table.rows.size() == most) break;
    auto& row = table.rows.emplace_back();
    for (const Literal& value : results.variants()[variant]) row.push_back(fmt::format("{:.40}", value.text));
    for (const int column : columns) row.push_back(mean_cell(summary, variant, column));
  }
  return table;
}

struct Standing {
  int variant = 0;
  int undefined = 0;  ///< Runs with no value. A mean of the rest would flatter whoever fails the hard seeds.
  double score = 0;   ///< Lower is better.

  bool operator<(const Standing& other) const {
    return std::tie(undefined, score) < std::tie(other.undefined, other.score);
  }
};

std::vector<Standing> standings_of(const Summary& summary, const std::vector<int>& contest, int column, double sign) {
  std::vector<Standing> standings;
  for (const int variant : contest) {
    const Spread spread = summary.spread(variant, column);
    standings.push_back(
        {variant, summary.all_runs(variant) - spread.count, spread.count > 0 ? sign * spread.mean : INFINITY});
  }
  std::stable_sort(standings.begin(), standings.end());
  return standings;
}

std::string lead_text(const PairedDifference& paired) {
  const Spread& gap = paired.difference;
  const double base = std::abs(paired.reference_mean);
  const auto shown = [&](double size) { return base > 0 ? percent(size / base) : rounded(size); };
  const std::string lead = fmt::format("{} {}", shown(std::abs(gap.mean)), gap.mean < 0 ? "less" : "more");
  return gap.margin > 0 ? fmt::format("{} (±{})", lead, shown(gap.margin)) : lead;
}

/// The best of a contest against each of the others, nearest first.
void add_verdicts(const Summary& summary, const std::vector<int>& contest, int column, const Column& metric,
                  Table& table) {
  constexpr std::size_t kMostRivals = 3;
  const std::vector<Standing> standings = standings_of(summary, contest, column, metric.better == "higher" ? -1 : 1);
  const Standing& best = standings.front();
  const auto first_rival = std::upper_bound(standings.begin(), standings.end(), best);
  if (first_rival == standings.end()) {
    table.rows.push_back({metric.name, std::isinf(best.score) ? "no values" : "all equal", "", "", ""});
    return;
  }
  std::vector<std::string> winners;
  for (auto tied = standings.begin(); tied != first_rival; ++tied)
    winners.push_back(summary.contestant(tied->variant).text);
  for (auto rival = first_rival; rival != standings.end() && rival - first_rival < std::ptrdiff_t{kMostRivals};
       ++rival) {
    const PairedDifference paired = summary.paired(best.variant, rival->variant, column);
    const Spread& gap = paired.difference;
    std::string verdict = gap.count < 2 ? "one seed" : gap.differs_from_zero() ? "beyond noise" : "within noise";
    if (rival->undefined > best.undefined)
      verdict = fmt::format("which has no value in {}", counted(rival->undefined, "run"));
    const bool first = rival == first_rival;
    table.rows.push_back({first ? metric.name : "", first ? fmt::format("{:.40}", joined(winners, " = ")) : "",
                          gap.count > 0 ? lead_text(paired) : "-", summary.contestant(rival->variant).text, verdict});
  }
}

std::string title_of(const Results& results, const Summary& summary) {
  const ResultHeader& header = results.header;
  std::string title = fmt::format("{}: {} of {}", header.name, counted(results.runs.size(), "run"),
                                  counted(summary.variants().size(), "variant"));
  if (header.shard.count > 1) title += fmt::format(", shard {}/{}", header.shard.number, header.shard.count);
  if (results.runs.size() > summary.variants().size()) title += "; means over seeds ± 95% interval";
  return header.complete ? title : title + " (unfinished)";
}

/// The typical deviation of one run's repeats, as a share of their median; NaN without repeats.
double noise_of_repeats(const Results& results, int column) {
  std::vector<double> shares;
  for (const RunRecord& run : results.runs) {
    if (!run.timings.contains(column)) continue;
    const Spread spread = spread_of(run.timings.at(column));
    shares.push_back(spread.deviation / spread.median);
  }
  return spread_of(std::move(shares)).median;
}

}  // namespace

Report sweep_report(const Results& results, const ReportOptions& options) {
  const Summary summary(results);
  const std::vector<int> columns = shown_columns(results, options);
  Report report;
  report.heading(title_of(results, summary));
  if (results.runs.empty()) return report;
  report.table(table_of_means(results, summary, columns, options.most_variants));
  if (summary.variants().size() > options.most_variants) {
    report.sentence(
        fmt::format("{} more variants are in summary.csv.", summary.variants().size() - options.most_variants));
  }
  const std::size_t shown = std::min(summary.contests().size(), options.most_variants / 10);
  for (std::size_t i = 0; i < shown; ++i) {
    const std::vector<int>& contest = summary.contests()[i];
    const std::string others = results.label(contest.front(), results.header.compared);
    report.heading(
        fmt::format("Best {}{}{}, paired by seed", results.header.compared, others.empty() ? "" : " with ", others));
    Table table = {{"metric", "best", "has", "than", "verdict"}, "l"};
    for (const int column : columns) {
      if (results.columns[column].better != "neither")
        add_verdicts(summary, contest, column, results.columns[column], table);
    }
    report.table(std::move(table));
  }
  if (summary.contests().size() > shown) {
    report.sentence(fmt::format("{} more are in comparisons.csv.", summary.contests().size() - shown));
  }
  if (shown > 0 && results.header.planned_runs == std::ssize(summary.variants())) {
    report.sentence("One seed cannot tell a difference from luck: add --seeds 10.");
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

  Table table = {{}, "lrllrl"};
  table.rows.resize((columns.size() + 1) / 2);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const Column& metric = results.columns[columns[i]];
    const std::string value =
        run.words.contains(columns[i]) ? run.value(columns[i]).text : rounded(run.number(columns[i]));
    auto& row = table.rows[i % table.rows.size()];
    row.insert(row.end(), {metric.name, value, metric.unit});
  }
  Report report;
  report.heading(fmt::format("{}, seed {}", results.header.name, run.seed));
  report.table(std::move(table));
  if (options.metrics.empty()) report.sentence("Other metrics are zero or undefined.");
  return report;
}

std::vector<std::string> timing_warnings(const Results& results, const ReportOptions& options) {
  const Summary summary(results);
  std::vector<std::string> warnings;
  for (const int column : summary.variants().size() > 1 ? shown_columns(results, options) : std::vector<int>()) {
    const Column& metric = results.columns[column];
    if (!metric.is_time()) continue;
    std::vector<double> margins;
    for (const int variant : summary.variants()) {
      const Spread spread = summary.spread(variant, column);
      margins.push_back(spread.margin / spread.mean);
    }
    if (const double noise = noise_of_repeats(results, column); noise > 0.1) {
      warnings.push_back(
          fmt::format("{} is too noisy to compare closely: repeats of one run differ by {}; use a quieter machine, "
                      "--warmup or --jobs 1",
                      metric.name, percent(noise)));
    } else if (const double margin = spread_of(margins).median; std::isnan(noise) && margin > 0.25) {
      warnings.push_back(
          fmt::format("{} is too noisy to compare closely: its means are uncertain by {}; add --seeds or --repeats",
                      metric.name, percent(margin)));
    }
  }
  return warnings;
}

}  // namespace muster
