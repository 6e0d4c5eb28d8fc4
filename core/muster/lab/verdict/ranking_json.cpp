#include "muster/lab/verdict/ranking_json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "muster/io/results/results_file.hpp"
#include "muster/lab/verdict/verdict_lines.hpp"

namespace muster {
namespace {

constexpr std::array kGradeNames = {"best", "as_good", "untested", "worse", "ineligible"};
constexpr std::array kRulingNames = {"winner", "tie", "untested", "unopposed", "none_eligible"};

Json stratum_json(const Results& results, const Ranking& ranking, const Stratum& stratum) {
  const Standing& first = stratum.standings.front();
  Json json;
  json["params"] = params_json(results, first.variant);
  for (const std::string& key : ranking.criteria.keys) json["params"].erase(key);
  json["outcome"] = kRulingNames[static_cast<std::size_t>(stratum.ruling)];
  json["winner"] = stratum.ruling == Ruling::winner ? Json(first.name) : Json();
  json["lines"] = verdict_lines(results, ranking, stratum);
  return json;
}

Json verdict_json(const Results& results, const Ranking& ranking) {
  Json json;
  json["lines"] = verdict_lines(results, ranking);
  json["method"] = verdict_method(ranking);
  json["compared"] = ranking.criteria.keys;
  json["metric"] = ranking.criteria.metric;
  json["goal"] = ranking.criteria.maximize ? "maximize" : "minimize";
  json["requirements"] = criteria_json(ranking.criteria)["require"];
  json["metrics"] = Json::array();
  for (const int column : ranking.columns) json["metrics"].push_back(results.columns[column].name);
  json["comparisons"] = static_cast<std::int64_t>(ranking.comparisons);
  json["depends_on"] = ranking.depends_on;
  json["strata"] = Json::array();
  for (const Stratum& stratum : ranking.strata) json["strata"].push_back(stratum_json(results, ranking, stratum));
  return json;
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

Json standing_json(const Results& results, const Ranking& ranking, const Stratum& stratum, const Standing& standing) {
  Json json;
  json["params"] = params_json(results, standing.variant);
  json["eligible"] = standing.eligible();
  json["name"] = standing.name;
  json["stratum"] = &stratum - ranking.strata.data();
  json["rank"] = standing.eligible() ? Json(&standing - stratum.standings.data() + 1) : Json();
  json["standing"] = kGradeNames[static_cast<std::size_t>(standing.grade)];
  json["reasons"] = standing.reasons;
  json["unfinished"] = standing.unfinished;
  for (std::size_t metric = 0; metric < ranking.columns.size(); ++metric) {
    json["metrics"][results.columns[ranking.columns[metric]].name] =
        contrast_json(standing.means[metric], standing.contrasts[metric], stratum.scales[metric]);
  }
  return json;
}

}  // namespace

void write_ranking(const Results& results, const Ranking& ranking, JsonFile& json) {
  json.add_members({{"verdict", verdict_json(results, ranking)}});
  json.begin_list("ranking");
  for (const bool eligible : {true, false}) {
    for (const Stratum& stratum : ranking.strata) {
      for (const Standing& standing : stratum.standings) {
        if (standing.eligible() != eligible) continue;
        json.add_row(standing_json(results, ranking, stratum, standing));
      }
    }
  }
}

}  // namespace muster
