#include "muster/lab/explain/explanation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <tuple>

#include "muster/io/results/results_file.hpp"
#include "muster/lab/stats/summary.hpp"
#include "muster/lab/verdict/terms.hpp"

namespace muster {
namespace {

constexpr std::size_t kRowsShown = 5;
constexpr std::size_t kRowsInJson = 20;

double metric_of(const Results& results, const RunRecord& run, std::string_view name) {
  const std::optional<int> column = results.column_named(name);
  return column ? run.number(*column) : NAN;
}

template <class Item>
std::span<const Item> first_of(const std::vector<Item>& items, std::size_t most) {
  return std::span(items).first(std::min(most, items.size()));
}

std::vector<RunStanding> farthest_behind(std::vector<RunStanding> runs) {
  std::erase_if(runs, [](const RunStanding& one) { return !(one.behind > 1); });
  std::ranges::stable_sort(runs, std::greater(), &RunStanding::behind);
  return runs;
}

std::string map_of(const Results& results, const RunRecord& run) {
  if (!run.map.empty()) return results.header.map_label(run.map);
  const auto [scenario, settings] = results.recipe_of(run);
  if (const auto varied = std::ranges::find(settings, "map.file", &Setting::key); varied != settings.end())
    return varied->value;
  if (scenario == results.header.scenarios.size()) return "";
  const auto& [name, text] = results.header.scenarios[scenario];
  const std::string file = parse_json(text, name).value(Json::json_pointer("/map/file"), "");
  return file.empty() ? name : std::filesystem::path(file).filename().string();
}

std::string point_text(Vec2 point) { return fmt::format("[{:.1f}, {:.1f}]", point.x, point.y); }
std::string seconds_text(double seconds) { return fmt::format("{:.2f}", std::abs(seconds) < 0.005 ? 0 : seconds); }

Table table_of_runs(const Results& results, const std::vector<RunStanding>& runs) {
  const auto factor = [](double ratio) { return std::isfinite(ratio) ? fmt::format("×{:.2f}", ratio) : "-"; };
  Table table = {{"run", "map", "seed", "of its bound", "of the best rival"}, "llr"};
  for (const RunStanding& one : first_of(runs, kRowsShown)) {
    table.rows.push_back({one.run->id, map_of(results, *one.run), std::to_string(one.run->seed),
                          one.unsettled ? "never settled" : factor(one.over_bound), factor(one.behind)});
  }
  return table;
}

Json runs_json(const Results& results, const std::vector<RunStanding>& runs) {
  Json list = Json::array();
  for (const RunStanding& one : first_of(runs, kRowsInJson)) {
    list.push_back({{"run_id", one.run->id},
                    {"params", params_json(results, one.run->variant)},
                    {"map", text_or_null(map_of(results, *one.run))},
                    {"seed", one.run->seed},
                    {"unsettled", one.unsettled},
                    {"over_bound", json_number(one.over_bound)},
                    {"over_rival", json_number(one.behind)},
                    {"rival", one.rival != nullptr ? Json(one.rival->id) : Json()}});
  }
  return list;
}

Json parts_json(const Loss& loss, double divisor = 1) {
  Json parts;
  for (std::size_t cause = 0; cause < kCauses.size(); ++cause)
    parts[std::string(kCauses[cause].name)] = loss.parts[cause] / divisor;
  return parts;
}

double travellers(const LostTime& lost) { return std::max(1.0, static_cast<double>(lost.units.size())); }

}  // namespace

std::vector<RunStanding> worst_runs(const Results& results) {
  const Terms terms = terms_of(results);
  const Summary summary(results);
  const double sign = terms.criteria.maximize ? -1 : 1;
  const auto score = [&](const RunRecord* run) {
    const double value = sign * metric_of(results, *run, terms.criteria.metric);
    return std::isnan(value) ? INFINITY : value;
  };
  std::vector<RunStanding> runs;
  for (const std::vector<int>& rivals : summary.differing_only_in(terms.criteria.keys)) {
    std::map<std::int64_t, std::vector<const RunRecord*>> by_seed;
    for (const int variant : rivals) {
      for (const RunRecord* run : summary.ok_runs(variant)) by_seed[run->seed].push_back(run);
    }
    for (auto& [seed, field] : by_seed) {
      std::ranges::stable_sort(field, {}, score);
      for (const RunRecord* run : field) {
        const auto metric = [&](std::string_view name) { return metric_of(results, *run, name); };
        RunStanding one = {run, terms.settles && std::isnan(metric("settle_tick")) && !std::isnan(metric("arrived"))};
        if (terms.settles && metric("settle_bound") > 0)
          one.over_bound = metric("settle_time") / metric("settle_bound");
        if (field.size() > 1) one.rival = field[run == field[0] ? 1 : 0];
        if (one.rival != nullptr) one.behind = sign > 0 ? score(run) / score(one.rival) : score(one.rival) / score(run);
        runs.push_back(one);
      }
    }
  }
  std::ranges::stable_sort(runs, std::greater(), [&](const RunStanding& one) {
    const auto known = [&](std::string_view name) { return std::fmax(metric_of(results, *one.run, name), 0); };
    return std::tuple(one.unsettled, known("stuck"), std::fmax(one.over_bound, 0), known("mean_order_delay"),
                      known("settle_tick"));
  });
  return runs;
}

Report explanation_report(const Explanation& explanation, bool with_lists) {
  const auto& [results, worst, run, recording, lost] = explanation;
  Report report;
  if (with_lists && worst.size() > 1) {
    report.heading("The worst runs, by their bound");
    report.table(table_of_runs(results, worst));
    if (const std::vector<RunStanding> behind = farthest_behind(worst); !behind.empty()) {
      report.heading(fmt::format("The worst runs against their rivals, in {}", terms_of(results).criteria.metric));
      report.table(table_of_runs(results, behind));
    }
  }
  report.heading(fmt::format("Where the time went in {}: {}, seed {}", run.id, map_of(results, run), run.seed));
  const double total = lost.loss.total();
  if (!(total > 1e-6)) {
    report.sentence("No unit lost any time.");
    return report;
  }
  report.sentence(
      fmt::format("Of {}, the mean one lost {} s against the shortest route at top speed, most of it {} {}.",
                  counted(lost.units.size(), "unit"), seconds_text(total / travellers(lost)),
                  lost.loss.main_cause().name == "detour" ? "on a" : "in", lost.loss.main_cause().help));
  Table causes = {{"cause", "seconds", "share"}, "lr"};
  for (std::size_t cause = 0; cause < kCauses.size(); ++cause) {
    causes.rows.push_back({std::string(kCauses[cause].help), seconds_text(lost.loss.parts[cause] / travellers(lost)),
                           fmt::format("{}%", std::lround(100 * lost.loss.parts[cause] / total))});
  }
  report.table(std::move(causes));
  Table places = {{"place", "unit-seconds", "share", "mostly"}, "lrrl"};
  for (const LostTime::Place& place : lost.places) {
    places.rows.push_back({point_text(place.at), seconds_text(place.loss.total()),
                           fmt::format("{}%", std::lround(100 * place.loss.total() / total)),
                           std::string(place.loss.main_cause().help)});
  }
  if (!places.rows.empty()) {
    report.heading("The places where most was lost");
    report.table(std::move(places));
  }
  Table units = {{"unit", "seconds", "most near", "mostly"}, "lrll"};
  for (const LostTime::LateUnit& late : first_of(lost.units, kRowsShown)) {
    units.rows.push_back({recording.units[late.unit].name, seconds_text(late.loss.total()), point_text(late.at),
                          std::string(late.loss.main_cause().help)});
  }
  report.heading("The latest units");
  report.table(std::move(units));
  return report;
}

Json explanation_json(const Explanation& explanation) {
  const auto& [results, worst, run, recording, lost] = explanation;
  Json json = {{"worst_runs", runs_json(results, worst)},
               {"worst_against_rivals", runs_json(results, farthest_behind(worst))},
               {"run_id", run.id},
               {"map", text_or_null(map_of(results, run))},
               {"seed", run.seed},
               {"units", lost.units.size()},
               {"delay", lost.loss.total() / travellers(lost)},
               {"parts", parts_json(lost.loss, travellers(lost))},
               {"places", Json::array()},
               {"latest_units", Json::array()},
               {"cells", Json::array()}};
  for (const LostTime::Place& place : lost.places) {
    json["places"].push_back(
        {{"at", {place.at.x, place.at.y}}, {"seconds", place.loss.total()}, {"cause", place.loss.main_cause().name}});
  }
  for (const LostTime::LateUnit& late : first_of(lost.units, kRowsInJson)) {
    json["latest_units"].push_back({{"unit", late.unit},
                                    {"name", recording.units[late.unit].name},
                                    {"delay", late.loss.total()},
                                    {"parts", parts_json(late.loss)},
                                    {"at", {late.at.x, late.at.y}}});
  }
  for (const auto& [cell, loss] : lost.cells) {
    if (loss.total() >= 5e-4)
      json["cells"].push_back({cell.second, cell.first, std::round(1000 * loss.total()) / 1000});
  }
  return json;
}

}  // namespace muster
