#include "muster/lab/gate/gate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <tuple>

#include "muster/base/error.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/gate/gate_checks.hpp"

namespace muster {
namespace {

/// The same whatever the order in which the keys were varied. Scored logs have no keys, and match a lone variant.
std::pair<std::string, std::int64_t> identity_of(const Results& results, const RunRecord& run, const Results& other) {
  if (is_scored(other.header) && other.keys.empty() && results.variants().size() == 1) return {"", run.seed};
  std::vector<std::string> settings;
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    settings.push_back(fmt::format("{}={}", results.keys[key], results.variants()[run.variant][key].json()));
  }
  std::sort(settings.begin(), settings.end());
  return {joined(settings), run.seed};
}

bool has_values(const Results& results, std::optional<int> column) {
  return column && std::any_of(results.runs.begin(), results.runs.end(), [&](const RunRecord& run) {
           return run.words.contains(*column) || !std::isnan(run.number(*column));
         });
}

/// A fault of safety or a lost value tells most of what went wrong, and a time least.
auto gravity_of(const GateCheck& check) {
  return std::tuple(check.tolerance.each_run, !Column{check.metric}.measured(), !check.detail.empty(),
                    std::fmax(std::abs(check.change), 0));
}

class Gatekeeper {
 public:
  Gatekeeper(const Results& baseline, const Results& candidate, GateOptions options)
      : baseline_(baseline), candidate_(candidate), options_(std::move(options)), pairs_(baseline.variants().size()) {
    if (options_.strict) options_.rules.push_back({"state_hash", "equal", 0, 0});
  }

  GateOutcome judge() {
    check_rule_names();
    check_side(baseline_, "baseline");
    check_side(candidate_, "candidate");
    pair_runs();
    if (outcome_.compared_runs > 0) {
      find_differences();
      run_checks();
      note_power();
      note_states();
    }
    note_release();
    note_logs();
    name_worst_run();
    if (outcome_.checks.size() == outcome_.count(Verdict::untested)) {
      outcome_.problems.emplace(outcome_.problems.begin(),
                                "the comparison is empty: no metric of any run was compared");
    }
    return std::move(outcome_);
  }

 private:
  void check_rule_names() {
    for (const GateRule& rule : options_.rules) {
      bool applies = baseline_.variants().empty();
      for (int variant = 0; variant < std::ssize(baseline_.variants()); ++variant)
        applies = applies || rule.applies_to(baseline_, variant);
      if (!applies) {
        throw InputError(
            fmt::format("the rule for \"{}\" matches no variant; after the @ write a VALUE or KEY=VALUE, as in {}",
                        rule.name, excerpt(baseline_.label(0))));
      }
      const auto named = [&](const Column& column) { return rule.matches(column.name); };
      if (std::any_of(baseline_.columns.begin(), baseline_.columns.end(), named)) continue;
      if (std::none_of(run_metrics().begin(), run_metrics().end(), named)) {
        std::vector<std::string_view> names;
        for (const Column& column : run_metrics()) names.push_back(column.name);
        throw InputError(
            fmt::format("the rule for \"{}\" matches no metric; {}", rule.name, suggestion(rule.metric(), names)));
      }
      if (rule.parsed_direction() != Direction::ignore)
        outcome_.problems.push_back(fmt::format("metric {} is missing from the baseline", rule.name));
    }
  }

  void check_side(const Results& results, std::string_view side) {
    if (!results.header.complete)
      outcome_.problems.push_back(fmt::format("the {} is unfinished; runs are missing", side));
    for (const RunRecord& run : results.runs) {
      if (!run.ok())
        outcome_.problems.push_back(fmt::format("run {} of the {} failed: {}", run.id, side,
                                                run.error.empty() ? name_of(run.status) : run.error));
    }
  }

  void pair_runs() {
    std::map<std::pair<std::string, std::int64_t>, const RunRecord*> unmatched;
    for (const RunRecord& run : candidate_.runs) {
      if (unmatched.emplace(identity_of(candidate_, run, baseline_), &run).second) continue;
      outcome_.problems.push_back(fmt::format("run {} is in the candidate twice", run.id));
    }
    for (const RunRecord& run : baseline_.runs) {
      const auto match = unmatched.extract(identity_of(baseline_, run, candidate_));
      if (match.empty()) {
        outcome_.problems.push_back(fmt::format("run {} is missing from the candidate", run.id));
      } else if (run.ok() && match.mapped()->ok()) {
        pairs_[run.variant].push_back({&run, match.mapped()});
        all_pairs_.push_back(pairs_[run.variant].back());
      }
    }
    outcome_.compared_runs = static_cast<int>(all_pairs_.size());
    if (!unmatched.empty())
      outcome_.notes.push_back(fmt::format("The candidate has {} with no baseline.", counted(unmatched.size(), "run")));
  }

  /// Why times and memory cannot be compared; empty if they can.
  std::string_view obstacle_to_timing() const {
    const ResultHeader& before = baseline_.header;
    const ResultHeader& after = candidate_.header;
    if (!options_.times) return "--no-times was given";
    if (is_scored(before) || is_scored(after)) return "a log has none";
    if (options_.across_machines || options_.interleaved) return "";
    if (before.machine != after.machine || before.machine.empty() || is_mixed(before.machine)) {
      return "they come from different machines (--across-machines overrides this)";
    }
    for (const char* setting : {"jobs", "threads", "instruction_set"}) {
      if (fact_named(before.settings, setting) != fact_named(after.settings, setting)) {
        return "--jobs, --threads or --scalar differ (--across-machines overrides this)";
      }
    }
    return "";
  }

  /// Some runs and the metrics on which they are judged: those of one variant, or of all.
  struct Panel {
    std::string label;
    std::vector<RunPair> pairs;
    std::vector<RunPair> distinct;
    std::vector<GatedMetric> metrics = {};
    bool whole = false;
  };

  bool differs_in(std::string_view key) const {
    return std::ranges::count(outcome_.differences, key, &Difference::key) > 0;
  }

  std::vector<GatedMetric> metrics_for(std::optional<int> variant) {
    std::vector<GateRule> rules;
    if (differs_in("dt")) rules = {{"settle_tick", "ignore"}, {"assignment_delay", "ignore"}, {"settle_time", "lower"}};
    std::ranges::copy_if(options_.rules, std::back_inserter(rules),
                         [&](const GateRule& rule) { return rule.applies_to(baseline_, variant); });
    std::vector<GatedMetric> metrics;
    for (const int column : valued_columns_) {
      const Column& metric = baseline_.columns[column];
      Tolerance tolerance = tolerance_for(metric, rules, options_.interleaved);
      if (options_.strict) tolerance.tested = false;
      const auto names_it = [&](const GateRule& rule) { return rule.matches(metric.name); };
      const bool waived = tolerance.direction == Direction::ignore && std::ranges::any_of(rules, names_it);
      if (waived || (is_scored(candidate_.header) && !metric.has(kFromFullLog))) continue;
      // A rule of its own would be undone by the test of the sum.
      const auto singles_out = [&](const GateRule& rule) { return names_it(rule) && rule.metric() != rule.name; };
      if (!variant && std::ranges::any_of(options_.rules, singles_out)) continue;
      const std::optional<int> other = candidate_.column_named(metric.name);
      if (!other || !has_values(candidate_, other)) {
        const std::string problem =
            fmt::format("metric {} is missing from the candidate, or has no value in any run", metric.name);
        if (!contains(outcome_.problems, problem)) outcome_.problems.push_back(problem);
      } else if (tolerance.direction != Direction::ignore && (!metric.measured() || obstacle_to_timing().empty()) &&
                 (variant || metric.measured() || (metric.has(kDecisive) && tolerance.tested))) {
        metrics.push_back({metric, column, *other, tolerance,
                           metric.name == "arrived" ? baseline_.column_named("units") : std::nullopt});
      }
    }
    return metrics;
  }

  std::vector<Panel> panels() {
    for (int column = 0; column < std::ssize(baseline_.columns); ++column) {
      if (has_values(baseline_, column)) valued_columns_.push_back(column);
    }
    std::vector<Panel> panels;
    Panel whole = {"all", all_pairs_, {}};
    for (int variant = 0; variant < std::ssize(pairs_); ++variant) {
      if (pairs_[variant].empty()) continue;
      Panel& panel = panels.emplace_back(Panel{baseline_.keys.empty() ? "all" : baseline_.label(variant),
                                               pairs_[variant], pairs_[variant], metrics_for(variant)});
      remove_repeated_pairs(panel.distinct, baseline_, candidate_);
      whole.distinct.insert(whole.distinct.end(), panel.distinct.begin(), panel.distinct.end());
    }
    // A slight slowdown of everything shows best in the sum.
    if (panels.size() > 1) {
      whole.metrics = metrics_for({});
      panels.push_back(std::move(whole));
    }
    panels.back().whole = true;
    return panels;
  }

  void run_checks() {
    constexpr double kDecisiveShare = 0.7;
    if (const std::string_view obstacle = obstacle_to_timing(); !obstacle.empty())
      outcome_.notes.push_back(fmt::format("Times and memory were not compared: {}.", obstacle));
    const std::vector<Panel> all = panels();
    // The sum weighs as much as its variants together.
    const auto weight_of = [&](const Panel& panel) {
      return panel.whole ? std::max(static_cast<double>(all.size()) - 1, 1.0) : 1;
    };
    double decisive = 0;
    double others = 0;
    for (const Panel& panel : all) {
      for (const GatedMetric& metric : panel.metrics) {
        if (!takes_risk(panel.pairs, metric)) continue;
        decisive += metric.column.has(kDecisive) ? weight_of(panel) : 0;
        others += metric.column.has(kDecisive) ? 0 : 1;
      }
    }
    const double share = others == 0 ? 1 : decisive == 0 ? 0 : kDecisiveShare;
    for (const Panel& panel : all) {
      for (const GatedMetric& metric : panel.metrics) {
        const double part = metric.column.has(kDecisive) ? share * weight_of(panel) / std::max(decisive, 1.0)
                                                         : (1 - share) / std::max(others, 1.0);
        const bool sum = panel.whole && all.size() > 1;
        GateCheck& check = outcome_.checks.emplace_back(
            check_of(panel, metric, options_.risk * (takes_risk(panel.pairs, metric) ? part : 1), sum));
        check.variant = panel.label;
        if (!sum) check.seconds = seconds_of(panel.pairs) / static_cast<double>(panel.metrics.size());
      }
    }
  }

  GateCheck check_of(const Panel& panel, const GatedMetric& metric, double risk, bool sum) {
    const bool decisive = metric.column.has(kDecisive);
    if (metric.column.measured()) {
      GateCheck check = check_measured(panel.pairs, all_pairs_, metric, options_.interleaved, risk);
      if (metric.column.is_time())
        rule_out_large_delay(panel.pairs, metric, options_.interleaved, options_.large, decisive && panel.whole, check);
      return check;
    }
    GateCheck check = check_exact(panel.distinct, metric, risk);
    if (sum) return check;
    const bool exact = panel.distinct.size() == 1 && panel.pairs.size() > 1;
    if (decisive) rule_out_large_change(panel.distinct, metric, options_.large, exact, check);
    outcome_.too_few_seeds |= !exact && panel.distinct.size() < kFewestGateSamples && takes_risk(panel.pairs, metric);
    return check;
  }

  double seconds_of(std::span<const RunPair> pairs) const {
    const std::optional<int> column = candidate_.column_named("run_ms");
    double sum = 0;
    for (const RunPair& pair : pairs) sum += column ? std::fmax(pair.candidate->number(*column), 0) : 0;
    return sum / 1000;
  }

  /// Says what the seeds at hand cannot show.
  void note_power() {
    if (outcome_.count(Verdict::untested) > 0) {
      outcome_.notes.emplace_back(
          "Times and memory were not tested: that takes at least 3 --seeds or --repeats, and better 10.");
    }
    if (outcome_.too_few_seeds) {
      outcome_.notes.emplace_back(
          "There are too few seeds to tell a change from chance, so means were held to their tolerances, which a "
          "harmless change can exceed. Give at least 3 --seeds, and better 10.");
    } else if (!outcome_.failed() && outcome_.count(Verdict::inconclusive) > 0) {
      outcome_.notes.push_back(
          fmt::format("These runs do not rule out a regression of {}. {}", percent(options_.large),
                      options_.interleaved ? "Raise --budget." : "Sweep both sides with more --seeds."));
    }
  }

  void find_differences() {
    if (is_scored(baseline_.header) != is_scored(candidate_.header)) return;
    outcome_.differences = differences_between(baseline_, candidate_, all_pairs_);
    for (Difference& difference : outcome_.differences) {
      for (const std::string& key : options_.allowed)
        difference.defines_task = difference.defines_task && !(difference.key + ".").starts_with(key + ".");
    }
  }

  void note_release() {
    const Literal before = fact_named(baseline_.header.build, "version");
    const Literal after = fact_named(candidate_.header.build, "version");
    if (before == after || !before.is_string || !after.is_string) return;
    outcome_.notes.push_back(
        fmt::format("The baseline comes from another release, muster {}, and the candidate from {}. Releases may move "
                    "units differently; to judge your own change alone, make both with one release.",
                    before.text, after.text));
  }

  void note_logs() {
    if (!is_scored(baseline_.header) && !is_scored(candidate_.header)) return;
    if (options_.strict) outcome_.problems.emplace_back("--strict compares state_hash, which a scored log lacks");
    if (is_scored(baseline_.header) == is_scored(candidate_.header)) return;
    outcome_.notes.emplace_back(outcome_.compared_runs > 0
                                    ? "One side was scored from logs, so only what positions show was compared."
                                    : "Scored logs are matched by seed with a sweep of one variant; give that sweep "
                                      "one value, as in --vary assignment.algorithm=hungarian.");
  }

  void name_worst_run() {
    const std::vector<RunRecord>& runs = candidate_.runs;
    const GateCheck* gravest = nullptr;
    for (const GateCheck& check : outcome_.checks) {
      if (check.verdict == Verdict::worse && (!gravest || gravity_of(check) > gravity_of(*gravest))) gravest = &check;
    }
    auto worst = std::find_if_not(runs.begin(), runs.end(), std::mem_fn(&RunRecord::ok));
    if (worst == runs.end() && gravest && outcome_.failed()) {
      worst =
          std::find_if(runs.begin(), runs.end(), [&](const RunRecord& run) { return run.id == gravest->worst_run; });
    }
    if (worst == runs.end()) return;
    outcome_.worst_run = worst->id;
    outcome_.explain = explain_command(candidate_, *worst, options_.rerun);
    if (!is_scored(candidate_.header)) outcome_.rerun = rerun_command(candidate_, *worst, options_.rerun);
  }

  void note_states() {
    if (is_scored(baseline_.header) != is_scored(candidate_.header)) return;
    if (baseline_.header.fingerprint != candidate_.header.fingerprint && outcome_.differences.empty()) {
      outcome_.notes.emplace_back("The two differ in a name, a map, the varied values or the seeds.");
    }
    const std::optional<int> before = baseline_.column_named("state_hash");
    const std::optional<int> after = candidate_.column_named("state_hash");
    if (!before || !after || is_scored(baseline_.header)) return;
    const auto changed = std::count_if(all_pairs_.begin(), all_pairs_.end(), [&](const RunPair& pair) {
      return pair.baseline->value(*before) != pair.candidate->value(*after);
    });
    outcome_.notes.push_back(changed == 0 ? "Every run ends in the same state as its baseline."
                                          : fmt::format("The final state differs in {}.", counted(changed, "run")));
  }

  const Results& baseline_;
  const Results& candidate_;
  GateOptions options_;
  std::vector<std::vector<RunPair>> pairs_;  ///< By the baseline's variant.
  std::vector<RunPair> all_pairs_;
  std::vector<int> valued_columns_;  ///< Of the baseline.
  GateOutcome outcome_;
};

}  // namespace

std::size_t GateOutcome::count(Verdict verdict) const {
  return std::count_if(checks.begin(), checks.end(), [&](const GateCheck& check) { return check.verdict == verdict; });
}

bool GateOutcome::task_differs() const { return std::ranges::any_of(differences, &Difference::defines_task); }

GateOutcome gate(const Results& baseline, const Results& candidate, const GateOptions& options) {
  return Gatekeeper(baseline, candidate, options).judge();
}

}  // namespace muster
