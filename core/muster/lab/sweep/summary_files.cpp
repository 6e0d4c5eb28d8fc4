#include "muster/lab/sweep/summary_files.hpp"

#include <array>
#include <optional>

#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/lab/stats/summary.hpp"
#include "muster/lab/verdict/ranking_json.hpp"
#include "muster/lab/verdict/sweep_report.hpp"

#include <nlohmann/json.hpp>

namespace muster {
namespace {

/// Figures by name, for a CSV row and a JSON object alike.
using Figures = std::array<std::pair<std::string_view, double>, 8>;

Figures figures_of(const Spread& spread) {
  return {{{"n", spread.count},
           {"mean", spread.mean},
           {"median", spread.median},
           {"sd", spread.deviation},
           {"min", spread.min},
           {"max", spread.max},
           {"ci_low", spread.mean - spread.margin},
           {"ci_high", spread.mean + spread.margin}}};
}

Figures figures_of(const PairedDifference& paired) {
  const Spread& spread = paired.difference;
  return {{{"n", spread.count},
           {"difference", spread.mean},
           {"sd", spread.deviation},
           {"ci_low", spread.mean - spread.margin},
           {"ci_high", spread.mean + spread.margin},
           {"p_value", spread.p_value()},
           {"reference_mean", paired.reference_mean},
           {"relative", paired.relative()}}};
}

void write_figure_names(OutputFile& csv, const Figures& figures) {
  csv << "metric";
  for (const auto& figure : figures) csv << ',' << figure.first;
  csv << '\n';
}

/// Writes a CSV row for each metric, and returns the same as JSON.
template <class FiguresOf>
Json write_figures(const Results& results, const std::vector<int>& columns, const std::string& leading_cells,
                   OutputFile& csv, const FiguresOf& figures_of_column) {
  Json::object_t metrics;
  metrics.reserve(columns.size());
  for (const int column : columns) {
    const std::string& name = results.columns[column].name;
    csv << leading_cells << csv_field(name);
    Json& figures = metrics.emplace_back(name, Json()).second;
    for (const auto& [figure, value] : figures_of_column(column)) {
      csv << ',' << value;
      figures[std::string(figure)] = json_number(value);
    }
    csv << '\n';
  }
  return metrics;
}

void write_variants(const Results& results, const Summary& summary, const std::filesystem::path& path, JsonFile& json) {
  OutputFile csv(path);
  csv << key_cells(results);
  write_figure_names(csv, figures_of(Spread()));
  const std::vector<int> columns = summary.numeric_columns();
  for (const int variant : summary.variants()) {
    Json row = {{"params", params_json(results, variant)},
                {"runs", summary.all_runs(variant)},
                {"ok", summary.ok_runs(variant).size()}};
    row["metrics"] = write_figures(results, columns, param_cells(results.variants()[variant]), csv,
                                   [&](int column) { return figures_of(summary.spread(variant, column)); });
    json.add_row(row);
  }
  csv.commit();
}

void write_comparisons(const Results& results, const Summary& summary, const std::filesystem::path& path,
                       JsonFile& json) {
  constexpr std::size_t kMostForAllPairs = 16;
  OutputFile csv(path);
  csv << key_cells(results) << "reference,";
  write_figure_names(csv, figures_of(PairedDifference()));
  const std::vector<int> columns = summary.numeric_columns();
  for (const std::vector<int>& contest : summary.contests()) {
    for (std::size_t first = 0; first < (contest.size() <= kMostForAllPairs ? contest.size() : 1); ++first) {
      for (std::size_t second = first + 1; second < contest.size(); ++second) {
        const Literal& reference = summary.contestant(contest[first]);
        Json row = {{"params", params_json(results, contest[second])}, {"reference", reference.value()}};
        row["metrics"] = write_figures(
            results, columns, param_cells(results.variants()[contest[second]]) + param_cells({reference}), csv,
            [&](int column) { return figures_of(summary.paired(contest[second], contest[first], column)); });
        json.add_row(row);
      }
    }
  }
  csv.commit();
}

}  // namespace

void write_summaries(const Results& results, const std::filesystem::path& folder) {
  const Summary summary(results);
  JsonFile json(folder / "summary.json");
  json.add_members({{"format", kResultFormat},
                    {"name", results.header.name},
                    {"compared", text_or_null(results.header.compared)},
                    {"headline_metrics", headline_metrics(results)}});
  write_ranking(results, rank(results), json);
  json.begin_list("variants");
  write_variants(results, summary, folder / "summary.csv", json);
  json.begin_list("comparisons");
  if (!summary.contests().empty()) write_comparisons(results, summary, folder / "comparisons.csv", json);
  json.commit();
  write_file(folder / "summary.md", sweep_report(results, {.most_variants = 1000}).markdown());
}

}  // namespace muster
