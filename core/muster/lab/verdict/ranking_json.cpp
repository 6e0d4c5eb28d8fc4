#include "muster/lab/verdict/ranking_json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "muster/io/results/results_file.hpp"
#include "muster/lab/verdict/verdict_lines.hpp"

namespace muster {
namespace {

Json name_or_null(const Entrant* entrant) { return entrant != nullptr ? Json(entrant->name) : Json(); }

std::string_view outcome_of(const Stratum& stratum) {
  if (!stratum.entrants.front().eligible()) return "none_eligible";
  if (!stratum.choice) return "untested";
  return stratum.count(Decision::equal) > 0 ? "tie" : stratum.count(Decision::worse) > 0 ? "winner" : "unopposed";
}

Json stratum_params(const Results& results, const Ranking& ranking, const Stratum& stratum) {
  Json params = params_json(results, stratum.entrants.front().variant);
  for (const std::string& key : ranking.criteria.keys) params.erase(key);
  return params;
}

Json stratum_json(const Results& results, const Ranking& ranking, const Stratum& stratum) {
  return {{"params", stratum_params(results, ranking, stratum)},
          {"decided", stratum.decided},
          {"choice", name_or_null(stratum.chosen())},
          {"outcome", outcome_of(stratum)},
          {"winner", name_or_null(outcome_of(stratum) == "winner" ? stratum.chosen() : nullptr)},
          {"lines", verdict_lines(results, ranking, stratum)}};
}

Json contrast_json(double mean, const Contrast& contrast, Scale scale) {
  Json json;
  json["mean"] = json_number(mean);
  json["n"] = contrast.pairs;
  json["ratio"] = json_number(scale.ratios ? contrast.estimate : NAN);
  json["difference"] = json_number(scale.ratios ? NAN : contrast.estimate);
  json["ci_low"] = json_number(contrast.low);
  json["ci_high"] = json_number(contrast.high);
  json["p_value"] = json_number(contrast.p_value);
  json["shift"] = scale.shift;
  json["verdict"] = contrast.identical   ? "equal"
                    : contrast.pairs < 2 ? "untested"
                    : contrast.sign == 0 ? "within_noise"
                    : contrast.sign > 0  ? "higher"
                                         : "lower";
  json["seeds_needed"] = contrast.seeds_needed ? Json(static_cast<std::int64_t>(*contrast.seeds_needed)) : Json();
  return json;
}

Json verdict_json(const Results& results, const Ranking& ranking) {
  Json json;
  json["decided"] = ranking.decided();
  json["choice"] = name_or_null(ranking.choice());
  json["lines"] = verdict_lines(results, ranking);
  json["method"] = verdict_method(ranking);
  json["compared"] = ranking.criteria.keys;
  json["metric"] = ranking.criteria.metric;
  json["goal"] = ranking.criteria.maximize ? "maximize" : "minimize";
  json["requirements"] = criteria_json(ranking.criteria)["require"];
  json["requirements_each"] = criteria_json(ranking.criteria).value("require_each", Json::array());
  json["margin"] = ranking.criteria.margin;
  if (const std::optional<Confirmation>& confirmation = ranking.confirmation) {
    json["confirmation"] = contrast_json(NAN, confirmation->gain, ranking.strata.front().scales[0]);
    json["confirmation"].erase("mean");
    json["confirmation"]["present"] = confirmation->present.name;
  }
  json["metrics"] = Json::array();
  for (const int column : ranking.columns) json["metrics"].push_back(results.columns[column].name);
  json["comparisons"] = static_cast<std::int64_t>(ranking.confidence.comparisons);
  json["depends_on"] = ranking.depends_on;
  json["strata"] = Json::array();
  for (const Stratum& stratum : ranking.strata) json["strata"].push_back(stratum_json(results, ranking, stratum));
  return json;
}

Json entrant_json(const Results& results, const Ranking& ranking, const Stratum& stratum, const Contest& contest,
                  const Entrant& entrant) {
  constexpr std::array kStandings = {"best", "as_good", "untested", "worse", "ineligible"};
  const std::ptrdiff_t place = &entrant - contest.entrants.data();
  Json json = {
      {"params", params_json(results, entrant.variant)},
      {"eligible", entrant.eligible()},
      {"name", entrant.name},
      {"stratum", &stratum - ranking.strata.data()},
      {"rank", entrant.eligible() ? Json(place + 1) : Json()},
      {"decision", name_of(entrant.decision)},
      {"standing", kStandings[place == 0 && entrant.eligible() ? 0 : static_cast<std::size_t>(entrant.decision)]},
      {"reasons", entrant.reasons},
      {"doubts", entrant.doubts},
      {"seeds", entrant.seeds},
      {"over_bound", json_number(entrant.over_bound)},
      {"unfinished", entrant.unfinished}};
  for (std::size_t metric = 0; metric < ranking.columns.size(); ++metric) {
    json["metrics"][results.columns[ranking.columns[metric]].name] =
        contrast_json(entrant.means[metric], entrant.contrasts[metric], stratum.scales[metric]);
  }
  return json;
}

Json map_json(const Results& results, const Ranking& ranking, const Stratum& stratum, const Contest& map) {
  Json json = {{"map", map.label},
               {"params", stratum_params(results, ranking, stratum)},
               {"decided", map.decided},
               {"choice", name_or_null(map.chosen())}};
  for (const Entrant& entrant : map.entrants)
    json["ranking"].push_back(entrant_json(results, ranking, stratum, map, entrant));
  return json;
}

}  // namespace

void write_ranking(const Results& results, const Ranking& ranking, JsonFile& json) {
  json.add_members({{"verdict", verdict_json(results, ranking)}});
  json.begin_list("ranking");
  for (const bool eligible : {true, false}) {
    for (const Stratum& stratum : ranking.strata) {
      for (const Entrant& entrant : stratum.entrants) {
        if (entrant.eligible() == eligible) json.add_row(entrant_json(results, ranking, stratum, stratum, entrant));
      }
    }
  }
  json.begin_list("by_map");
  for (const Stratum& stratum : ranking.strata) {
    for (const Contest& map : stratum.by_map) {
      if (!ranking.criteria.keys.empty() || stratum.by_map.size() > 1)
        json.add_row(map_json(results, ranking, stratum, map));
    }
  }
}

}  // namespace muster
