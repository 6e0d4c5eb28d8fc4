#include "muster/experiment/summary_files.hpp"

#include <array>
#include <optional>

#include "muster/experiment/ranking_json.hpp"
#include "muster/experiment/summary.hpp"
#include "muster/experiment/sweep_report.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"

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

/// A CSV row for each metric, and the same as the JSON member "metrics".
template <class FiguresOf>
void write_figures(const Results& results, const Summary& summary, const std::string& leading_cells, OutputFile& csv,
                   OutputFile& json, const FiguresOf& figures_of_column) {
  json << ", \"metrics\": {";
  std::string number;
  for (const int& column : summary.numeric_columns()) {
    const std::string& name = results.columns[column].name;
    csv << leading_cells << csv_field(name);
    json << (&column == summary.numeric_columns().data() ? "" : ", ") << json_string(name);
    std::string_view gap = ": {\"";
    for (const auto& [figure, value] : figures_of_column(column)) {
      number.clear();
      append_number(number, value, "");
      csv << ',' << number;
      json << gap << figure << "\": " << (number.empty() ? std::string_view("null") : number);
      gap = ", \"";
    }
    csv << '\n';
    json << '}';
  }
  json << "}}";
}

void write_variants(const Results& results, const Summary& summary, const std::filesystem::path& path,
                    OutputFile& json) {
  OutputFile csv(path);
  csv << key_cells(results);
  write_figure_names(csv, figures_of(Spread()));
  for (const int& variant : summary.variants()) {
    json << (&variant == summary.variants().data() ? "" : ",") << "\n    {\"params\": " << params_json(results, variant)
         << ", \"runs\": " << summary.all_runs(variant)
         << ", \"ok\": " << static_cast<int>(summary.ok_runs(variant).size());
    write_figures(results, summary, param_cells(results.variants()[variant]), csv, json,
                  [&](int column) { return figures_of(summary.spread(variant, column)); });
  }
  csv.commit();
}

void write_comparisons(const Results& results, const Summary& summary, const std::filesystem::path& path,
                       OutputFile& json) {
  constexpr std::size_t kMostForAllPairs = 16;
  OutputFile csv(path);
  csv << key_cells(results) << "reference,";
  write_figure_names(csv, figures_of(PairedDifference()));
  std::string_view gap;
  for (const std::vector<int>& contest : summary.contests()) {
    for (std::size_t first = 0; first < (contest.size() <= kMostForAllPairs ? contest.size() : 1); ++first) {
      for (std::size_t second = first + 1; second < contest.size(); ++second) {
        const Literal& reference = summary.contestant(contest[first]);
        json << std::exchange(gap, ",") << "\n    {\"params\": " << params_json(results, contest[second])
             << ", \"reference\": " << reference.json();
        write_figures(results, summary, param_cells(results.variants()[contest[second]]) + param_cells({reference}),
                      csv, json,
                      [&](int column) { return figures_of(summary.paired(contest[second], contest[first], column)); });
      }
    }
  }
  csv.commit();
}

}  // namespace

void write_summaries(const Results& results, const std::filesystem::path& folder) {
  const Summary summary(results);
  const std::string& compared = results.header.compared;
  OutputFile json(folder / "summary.json");
  json << "{\n  \"format\": " << kResultFormat << ",\n  \"name\": " << json_string(results.header.name)
       << ",\n  \"compared\": " << (compared.empty() ? "null" : json_string(compared));
  write_ranking(results, rank(results, summary), json);
  json << ",\n  \"variants\": [";
  write_variants(results, summary, folder / "summary.csv", json);
  json << "\n  ],\n  \"comparisons\": [";
  if (!summary.contests().empty()) write_comparisons(results, summary, folder / "comparisons.csv", json);
  json << "\n  ]\n}\n";
  json.commit();
  write_file(folder / "summary.md", sweep_report(results, {.most_variants = 1000}).markdown());
}

}  // namespace muster
