#include "muster/lab/verdict/terms.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>

#include "muster/base/error.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

/// Whether the key changes between contenders and never within one, as a key does that is zipped with a compared one.
bool goes_with_contender(const Results& results, const std::vector<std::string>& compared, std::size_t key) {
  std::vector<std::string> others = results.keys;
  std::erase_if(others, [&](const std::string& other) { return contains(compared, other); });
  std::map<std::string, std::string> value_of;
  bool changes = false;
  for (int variant = 0; variant < std::ssize(results.variants()); ++variant) {
    const std::string& value = results.variants()[variant][key].text;
    if (value_of.emplace(results.label(variant, others), value).first->second != value) return false;
    changes = changes || value != results.variants().front()[key].text;
  }
  return changes;
}

/// Tactics may also be set inside a group or an order.
bool is_under(const std::string& key, std::string_view path) {
  return fmt::format(".{}.", key).find(fmt::format(".{}.", path)) != std::string::npos;
}

std::vector<std::string> competing_keys(const Results& results) {
  std::vector<std::string> keys = results.header.criteria.keys;
  if (keys.empty() && contains(results.keys, results.header.compared)) keys = {results.header.compared};
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    if (!contains(keys, results.keys[key]) && goes_with_contender(results, keys, key))
      keys.push_back(results.keys[key]);
  }
  return keys;
}

/// The first of `keys` between whose values the metric measures different things.
const std::string* key_that_redefines(const Column& metric, const std::vector<std::string>& keys) {
  const auto found = std::ranges::find_if(keys, [&](const std::string& key) {
    return (key == "dt" && metric.row().unit == "ticks") || (key == "arrival_radius" && metric.has(kFromSlots)) ||
           (is_under(key, "assignment.cost") && (metric.name == "assignment_cost" || metric.name == "assignment_gap"));
  });
  return found == keys.end() ? nullptr : &*found;
}

/// Those of the competing keys that have several values.
std::vector<std::string> changing_keys(const Results& results) {
  std::vector<std::string> keys = competing_keys(results);
  std::erase_if(keys, [&](const std::string& name) {
    const std::size_t key = std::ranges::find(results.keys, name) - results.keys.begin();
    return std::ranges::all_of(results.variants(),
                               [&](const Params& params) { return params[key] == results.variants().front()[key]; });
  });
  return keys;
}

/// The workload's value of a key, if all scenarios agree in it.
Json workload_key(const Results& results, const std::string& key) {
  Json common;
  for (const auto& [name, text] : results.header.scenarios) {
    const Json own = parse_json(text, name).value(Json::json_pointer("/workload/" + key), Json());
    if (own.is_null() || (!common.is_null() && own != common)) return {};
    common = own;
  }
  return common;
}

/// Workers and players never settle.
std::string usual_metric(const Results& results) {
  const std::optional<int> trips = results.column_named("trips_per_minute");
  if (trips && std::ranges::any_of(results.runs, [&](const RunRecord& run) { return !std::isnan(run.number(*trips)); }))
    return "trips_per_minute";
  if (workload_key(results, "kind") == "play") return "mean_order_delay";
  // Runs of releases before 0.3 have only the tick.
  const std::vector<int> settling = results.columns_named({"settle_tick", "settle_time"});
  const bool in_seconds = settling.size() == 2 && std::ranges::all_of(results.runs, [&](const RunRecord& run) {
                            return std::isnan(run.number(settling[0])) || !std::isnan(run.number(settling[1]));
                          });
  if (in_seconds) return "settle_time";
  return contains(changing_keys(results), "dt") ? "mean_arrival_time" : "settle_tick";
}

}  // namespace

Terms terms_of(const Results& results) {
  Terms terms = {.criteria = results.header.criteria, .columns = {}, .costs = {}, .price = {}};
  Criteria& criteria = terms.criteria;
  criteria.keys = competing_keys(results);
  const std::string usual = usual_metric(results);
  terms.suite = !workload_key(results, "suite").is_null();
  terms.settles = usual != "trips_per_minute" && usual != "mean_order_delay";
  if (criteria.metric.empty()) {
    criteria.metric = usual;
    criteria.maximize = Column{criteria.metric}.row().better == Better::higher;
  }
  const std::vector<std::string> changing = changing_keys(results);
  if (!results.column_named(criteria.metric) || key_that_redefines({criteria.metric}, changing)) return terms;

  const auto picks_solver = [](const std::string& key) { return is_under(key, "assignment.algorithm"); };
  terms.only_solvers = !contains(changing, kContenderKey) && std::ranges::all_of(changing, [&](const std::string& key) {
    return picks_solver(key) || is_under(key, "assignment.cost");
  });
  const std::string price = terms.only_solvers ? "assignment_ms" : "run_ms";
  const std::vector<std::string> costs =
      std::ranges::any_of(changing, picks_solver)
          ? std::vector<std::string>{"path_crossings", "total_distance", "assignment_ms"}
          : std::vector<std::string>{"total_distance", "max_overlap", price};

  std::vector<std::string> names = {criteria.metric};
  for (const Requirement& requirement : criteria.requirements) names.push_back(requirement.metric);
  names.insert(names.end(), costs.begin(), costs.end());
  names.push_back(price);
  if (terms.suite) names.insert(names.end(), {"violations", "run_ms"});
  std::ranges::copy_if(headline_metrics(results), std::back_inserter(names),
                       [&](const std::string& name) { return !key_that_redefines({name}, changing); });
  terms.columns = results.columns_named(names);
  for (std::size_t place = 1; place < terms.columns.size(); ++place) {
    const std::string& name = results.columns[terms.columns[place]].name;
    if (contains(costs, name)) terms.costs.push_back(place);
    if (name == price && !Column{criteria.metric}.measured()) terms.price = place;
  }
  return terms;
}

std::string contender_name(const Results& results, int variant, const std::vector<std::string>& compared) {
  const bool named = contains(compared, kContenderKey);
  std::vector<std::string> parts;
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    const std::string& path = results.keys[key];
    const Literal& value = results.variants()[variant][key];
    const auto alike_under_one_name = [&](const Params& other) {
      const std::size_t name = std::ranges::find(results.keys, kContenderKey) - results.keys.begin();
      return other[name] != results.variants()[variant][name] || other[key] == value;
    };
    if (path == kContenderKey && named) {
      parts.push_back(value.text);
    } else if (contains(compared, path) && !(named && std::ranges::all_of(results.variants(), alike_under_one_name))) {
      parts.push_back(value.is_string ? brief(value)
                                      : fmt::format("{}={}", short_key(results.keys, path), brief(value)));
    }
  }
  return joined(parts, " + ");
}

// Without the overlap, say, a model whose units pass through each other would look best in everything.
std::vector<std::string> headline_metrics(const Results& results) {
  std::vector<std::string> keys = competing_keys(results);
  std::erase(keys, kContenderKey);
  if (keys.empty()) keys = {results.keys.empty() ? "" : results.keys.back()};
  unsigned traits = 0;
  for (const std::string& key : keys) {
    if (is_under(key, "movement")) traits |= kTellsModels;
    if (is_under(key, "navigation")) traits |= kTellsNavigators;
    if (is_under(key, "assignment")) traits |= kTellsAlgorithms;
  }
  std::vector<std::string> names;
  for (const Column& metric : run_metrics()) {
    if (metric.has(traits == 0 ? unsigned{kTellsAlgorithms} : traits)) names.push_back(metric.name);
  }
  return names;
}

void set_criteria(Results& results, Criteria criteria) {
  for (const std::string& key : criteria.keys) {
    if (!contains(results.keys, key)) {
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
  for (const Requirement& requirement : criteria.requirements) check(requirement.flag(), requirement.metric);
  if (criteria.keys.empty() && !results.header.compared.empty()) criteria.keys = {results.header.compared};
  if (criteria.keys.empty() && criteria.asks_for_ranking()) criteria.keys = results.keys;
  results.header.compared = criteria.keys.empty() ? "" : criteria.keys.front();
  results.header.criteria = std::move(criteria);

  const std::string metric = terms_of(results).criteria.metric;
  const std::vector<std::string> changing = changing_keys(results);
  if (const std::string* key = key_that_redefines({metric}, changing)) {
    throw InputError(fmt::format("{} cannot rank the values of {}, which changes what it measures; use --minimize {}",
                                 metric, *key, *key == "dt" ? "settle_time" : "total_distance"));
  }
}

}  // namespace muster
