#include "muster/lab/verdict/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "muster/base/error.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/lab/verdict/eligibility.hpp"

namespace muster {
namespace {

bool is_among(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

/// Whether the key changes between contenders and never within one, as a key does that is zipped with a compared one.
bool goes_with_contender(const Results& results, const std::vector<std::string>& compared, std::size_t key) {
  std::vector<std::string> others = results.keys;
  std::erase_if(others, [&](const std::string& other) { return is_among(compared, other); });
  std::map<std::string, std::string> value_of;
  bool changes = false;
  for (int variant = 0; variant < std::ssize(results.variants()); ++variant) {
    const std::string& value = results.variants()[variant][key].text;
    if (value_of.emplace(results.label(variant, others), value).first->second != value) return false;
    changes = changes || value != results.variants().front()[key].text;
  }
  return changes;
}

Criteria criteria_with_defaults(const Results& results) {
  Criteria criteria = results.header.criteria;
  if (criteria.keys.empty() && is_among(results.keys, results.header.compared))
    criteria.keys = {results.header.compared};
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    if (!is_among(criteria.keys, results.keys[key]) && goes_with_contender(results, criteria.keys, key))
      criteria.keys.push_back(results.keys[key]);
  }
  if (criteria.metric.empty()) criteria.metric = "settle_tick";
  return criteria;
}

std::vector<int> ranked_columns(const Results& results, const Criteria& criteria) {
  if (!results.column_named(criteria.metric)) return {};
  std::vector<std::string> names = {criteria.metric};
  for (const Requirement& requirement : criteria.requirements) names.push_back(requirement.metric);
  for (std::string& name : headline_metrics(results)) names.push_back(std::move(name));
  return results.columns_named(names);
}

/// "hybrid + squared". A number or a flag says nothing without its key: "hybrid + spacing=2".
std::string contender_name(const Results& results, int variant, const std::vector<std::string>& compared) {
  std::vector<std::string> parts;
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    if (!is_among(compared, results.keys[key])) continue;
    const Literal& value = results.variants()[variant][key];
    parts.push_back(value.is_string ? brief(value)
                                    : fmt::format("{}={}", short_key(results.keys, results.keys[key]), brief(value)));
  }
  return joined(parts, " + ");
}

class StratumJudge {
 public:
  StratumJudge(const Results& results, const Summary& summary, const Ranking& ranking, Stratum& stratum)
      : results_(results), summary_(summary), ranking_(ranking), stratum_(stratum), standings_(stratum.standings) {}

  void judge() {
    for (const int column : ranking_.columns) {
      std::vector<double> values;
      for (Standing& standing : standings_) {
        standing.means.push_back(summary_.spread(standing.variant, column).mean);
        for (const RunRecord* run : summary_.ok_runs(standing.variant)) values.push_back(run->number(column));
      }
      stratum_.scales.push_back(scale_for(values));
    }
    judge_eligibility(results_, summary_, ranking_.criteria, standings_);
    sort_standings();
    for (Standing& standing : standings_) {
      for (std::size_t metric = 0; metric < ranking_.columns.size(); ++metric) {
        const auto pairs = summary_.pairs(standing.variant, standings_.front().variant, ranking_.columns[metric]);
        standing.contrasts.push_back(contrast_of(pairs, stratum_.scales[metric], ranking_.comparisons));
      }
      standing.grade = grade_of(standing);
    }
    stratum_.ruling = ruling();
  }

 private:
  int worse_sign() const { return ranking_.criteria.maximize ? -1 : 1; }

  /// Each value is taken relative to its seed's mean, so that lacking a long order is no advantage. With no value
  /// lacking, this is the order of the geometric means.
  void sort_standings() {
    const auto value_of = [&](const RunRecord* run) { return stratum_.scales[0].of(run->number(ranking_.columns[0])); };
    std::map<std::int64_t, std::pair<double, int>> seed_sums;
    for (const Standing& standing : standings_) {
      for (const RunRecord* run : summary_.ok_runs(standing.variant)) {
        if (!std::isfinite(value_of(run))) continue;
        seed_sums[run->seed].first += value_of(run);
        ++seed_sums[run->seed].second;
      }
    }
    std::map<int, double> scores;
    for (const Standing& standing : standings_) {
      std::vector<double> leads;
      for (const RunRecord* run : summary_.ok_runs(standing.variant)) {
        const auto [sum, count] = seed_sums[run->seed];
        if (count > 1) leads.push_back(value_of(run) - sum / count);
      }
      scores[standing.variant] = leads.empty() ? NAN : worse_sign() * spread_of(std::move(leads)).mean;
    }
    std::ranges::stable_sort(standings_, {}, [&](const Standing& standing) {
      const auto last_if_undefined = [](double score) { return std::isnan(score) ? INFINITY : score; };
      return std::tuple(!standing.eligible(), last_if_undefined(scores[standing.variant]), standing.unfinished,
                        last_if_undefined(worse_sign() * standing.means[0]));
    });
  }

  Grade grade_of(const Standing& standing) const {
    if (!standing.eligible()) return Grade::ineligible;
    if (&standing == &standings_.front()) return Grade::best;
    const Contrast& contrast = standing.contrasts[0];
    if (contrast.pairs < 2) return Grade::untested;
    // Nobody wins by leaving the hard seeds unfinished.
    const bool beaten = contrast.sign == worse_sign() && standing.unfinished >= standings_.front().unfinished;
    return beaten ? Grade::worse : Grade::as_good;
  }

  Ruling ruling() const {
    const auto any = [&](Grade grade) { return std::ranges::count(standings_, grade, &Standing::grade) > 0; };
    if (!any(Grade::best)) return Ruling::none_eligible;
    if (any(Grade::as_good)) return Ruling::tie;
    if (any(Grade::untested)) return Ruling::untested;
    return any(Grade::worse) ? Ruling::winner : Ruling::unopposed;
  }

  const Results& results_;
  const Summary& summary_;
  const Ranking& ranking_;
  Stratum& stratum_;
  std::vector<Standing>& standings_;
};

/// Whether, among some strata that differ in `key` alone, every contender is beaten or ineligible somewhere.
bool winner_depends_on(const Results& results, const Ranking& ranking, const std::string& key) {
  std::vector<std::string> ignored = ranking.criteria.keys;
  ignored.push_back(key);
  std::map<std::string, std::set<std::string>> always_leading;
  for (const Stratum& stratum : ranking.strata) {
    if (stratum.ruling == Ruling::none_eligible) continue;
    std::set<std::string> leaders;
    for (const Standing& standing : stratum.standings) {
      if (standing.grade < Grade::worse) leaders.insert(standing.name);
    }
    auto& always = always_leading.emplace(results.label(stratum.standings[0].variant, ignored), leaders).first->second;
    std::erase_if(always, [&](const std::string& name) { return !leaders.contains(name); });
    if (always.empty()) return true;
  }
  return false;
}

}  // namespace

Ranking rank(const Results& results, const Summary& summary) {
  Ranking ranking;
  ranking.criteria = criteria_with_defaults(results);
  ranking.columns = ranked_columns(results, ranking.criteria);
  if (ranking.columns.empty()) return ranking;
  const std::vector<std::string>& compared = ranking.criteria.keys;
  double pairs = 0;
  for (const std::vector<int>& variants : summary.differing_only_in(compared)) {
    Stratum& stratum = ranking.strata.emplace_back(Stratum{results.label(variants.front(), compared)});
    for (const int variant : variants) {
      pairs += static_cast<double>(stratum.standings.size());
      stratum.standings.push_back({variant, contender_name(results, variant, compared)});
    }
  }
  ranking.comparisons = std::max(pairs, 1.0);
  for (Stratum& stratum : ranking.strata) StratumJudge(results, summary, ranking, stratum).judge();
  for (const std::string& key : results.keys) {
    if (!is_among(compared, key) && winner_depends_on(results, ranking, key)) ranking.depends_on.push_back(key);
  }
  return ranking;
}

// Without the overlap, say, a model whose units pass through each other would look best in everything.
std::vector<std::string> headline_metrics(const Results& results) {
  const std::string& key =
      results.header.compared.empty() && !results.keys.empty() ? results.keys.back() : results.header.compared;
  const auto is_under = [&](std::string_view section) {
    return fmt::format(".{}.", key).find(fmt::format(".{}.", section)) != std::string::npos;
  };
  const unsigned trait = is_under("movement")     ? kTellsModels
                         : is_under("navigation") ? kTellsNavigators
                                                  : kTellsAlgorithms;
  std::vector<std::string> names;
  for (const Column& metric : run_metrics()) {
    if (metric.has(trait)) names.push_back(metric.name);
  }
  return names;
}

void set_criteria(Results& results, Criteria criteria) {
  for (const std::string& key : criteria.keys) {
    if (!is_among(results.keys, key)) {
      throw InputError(fmt::format("--compare: \"{}\" is not a varied key; {}", key,
                                   suggestion(key, {results.keys.begin(), results.keys.end()})));
    }
    if (std::ranges::count(criteria.keys, key) > 1)
      throw InputError(fmt::format("--compare: \"{}\" is given twice; name each key once", key));
  }
  const auto check = [&](std::string_view flag, const std::string& name) {
    results.check_metric(flag, name);
    if (Column{name}.has(kNoNumber))
      throw InputError(fmt::format("{}: {} is no number; choose another of `muster list metrics`", flag, name));
  };
  if (!criteria.metric.empty()) check(criteria.maximize ? "--maximize" : "--minimize", criteria.metric);
  for (const Requirement& requirement : criteria.requirements) check("--require", requirement.metric);
  if (criteria.keys.empty() && !results.header.compared.empty()) criteria.keys = {results.header.compared};
  if (criteria.keys.empty() && criteria.asks_for_ranking()) criteria.keys = results.keys;
  results.header.compared = criteria.keys.empty() ? "" : criteria.keys.front();
  results.header.criteria = std::move(criteria);
}

}  // namespace muster
