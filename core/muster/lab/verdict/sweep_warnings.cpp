#include "muster/lab/verdict/sweep_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/io/text/suggestion.hpp"
#include "muster/lab/stats/contrast.hpp"
#include "muster/lab/stats/summary.hpp"

namespace muster {
namespace {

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

/// Whether the variants ended in the same state after the same work on every seed.
bool run_alike(const Results& results, const Summary& summary, const std::vector<int>& variants) {
  const auto same_run = [&](const RunRecord* a, const RunRecord* b) {
    for (int column = 0; column < std::ssize(results.columns); ++column) {
      const bool both_undefined = std::isnan(a->number(column)) && std::isnan(b->number(column));
      if (!results.columns[column].measured() && !both_undefined && a->number(column) != b->number(column))
        return false;
    }
    return a->seed == b->seed && a->words == b->words;
  };
  const std::vector<const RunRecord*>& first = summary.ok_runs(variants.front());
  return !first.empty() && std::all_of(variants.begin() + 1, variants.end(), [&](int variant) {
    return std::ranges::equal(first, summary.ok_runs(variant), same_run);
  });
}

/// The values of single other keys under which the key is always idle; failing that, the first case.
std::string cases_of_idleness(const Results& results, const std::string& key, const std::map<int, bool>& idle) {
  std::vector<std::string> cases;
  for (std::size_t other = 0; other < results.keys.size(); ++other) {
    if (results.keys[other] == key) continue;
    std::map<std::string, bool> always;
    for (const auto& [variant, is_idle] : idle)
      always.emplace(brief(results.variants()[variant][other]), true).first->second &= is_idle;
    for (const auto& [value, is_idle] : always) {
      if (is_idle) cases.push_back(fmt::format("{}={}", results.keys[other], value));
    }
  }
  if (!cases.empty()) return fmt::format("{:.200}", joined(cases, " or "));
  return results.label(std::ranges::find(idle, true, [](const auto& entry) { return entry.second; })->first, {key});
}

}  // namespace

std::vector<std::string> timing_warnings(const Results& results, const ReportOptions& options) {
  const Summary summary(results);
  std::vector<std::string> warnings;
  std::vector<std::string> asked_for = options.metrics;
  asked_for.push_back(results.header.criteria.metric);
  for (const Requirement& requirement : results.header.criteria.requirements) asked_for.push_back(requirement.metric);
  for (const int column : summary.variants().size() > 1 ? results.columns_named(asked_for) : std::vector<int>()) {
    const Column& metric = results.columns[column];
    if (!metric.is_time()) continue;
    // Paired, since orders of different sizes spread the times without making them any harder to compare.
    std::vector<double> margins;
    for (std::size_t i = 1; i < summary.variants().size(); ++i) {
      const auto pairs = summary.pairs(summary.variants()[i], summary.variants()[i - 1], column);
      const Contrast contrast = contrast_of(pairs, {}, {});
      margins.push_back(contrast.high / contrast.estimate - 1);
    }
    if (const double noise = noise_of_repeats(results, column); noise > 0.1) {
      warnings.push_back(
          fmt::format("{} is too noisy to compare closely: repeats of one run differ by {}; use a quieter machine, "
                      "--warmup or --jobs 1",
                      metric.name, percent(noise)));
    } else if (const double margin = spread_of(margins).median;
               std::isnan(noise) && margin > 0.25 && !results.header.race) {
      warnings.push_back(
          fmt::format("{} is too noisy to compare closely: its ratios are uncertain by {}; add --seeds or --repeats",
                      metric.name, margin < 1 ? percent(margin) : "a factor of " + significant(1 + margin, 2)));
    }
  }
  return warnings;
}

std::vector<std::string> idle_key_warnings(const Results& results) {
  const Summary summary(results);
  std::vector<std::string> warnings;
  for (const std::string& key : results.keys) {
    if (key == kContenderKey) continue;
    std::map<int, bool> idle;
    for (const std::vector<int>& variants : summary.differing_only_in({key})) {
      if (variants.size() > 1) idle[variants.front()] = run_alike(results, summary, variants);
    }
    const auto count = std::ranges::count(idle, true, [](const auto& entry) { return entry.second; });
    if (count == 0) continue;
    const std::string where = count == std::ssize(idle) ? "" : " with " + cases_of_idleness(results, key, idle);
    warnings.push_back(fmt::format(
        "{} has no effect{}: all its values gave the same runs; `muster list keys` says when it applies", key, where));
  }
  return warnings;
}

std::vector<std::string> unmet_warnings(const Results& results) {
  constexpr std::size_t kMostNamed = 5;
  const Summary summary(results);
  std::vector<std::string> warnings;
  for (const int variant : summary.variants()) {
    if (summary.variants().size() == 1 || warnings.size() == kMostNamed || !summary.always_unmet(variant)) continue;
    warnings.push_back(fmt::format("{} misses expect on every seed, so it is not eligible; loosen expect, or drop it",
                                   results.label(variant)));
  }
  return warnings;
}

}  // namespace muster
