#include "muster/lab/verdict/eligibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "muster/io/text/report.hpp"

namespace muster {
namespace {

/// A rare jam is luck. A contender may leave this share of its runs unfinished, beyond what the most reliable does.
constexpr double kToleratedUnfinished = 0.1;

std::string share_of_runs(std::size_t some, std::size_t all) {
  return some == all ? "every run" : fmt::format("{} of {} runs", some, all);
}

class Steward {
 public:
  Steward(const Results& results, const Summary& summary, const Ranking& ranking, std::span<const Entrant> rivals)
      : results_(results),
        summary_(summary),
        ranking_(ranking),
        endings_(results, ranking),
        confidence_{.comparisons = static_cast<double>(rivals.size()), .sequential = ranking.confidence.sequential} {
    most_reliable_ = std::ranges::min(rivals, {}, [&](const Entrant& rival) {
                       return static_cast<double>(endings_.unfinished(summary.runs(rival.variant))) /
                              summary.all_runs(rival.variant);
                     }).variant;
    for (const Entrant& rival : rivals) cleanest_ = std::min(cleanest_, share_with_violations(rival));
    const std::optional<int> planned = results.column_named("planned_distance");
    for (const Entrant& rival : rivals) {
      for (const RunRecord* run : summary.ok_runs(rival.variant)) {
        if (planned && run->number(*planned) > 0) seeds_with_a_trip_.insert(run->seed);
      }
    }
  }

  void judge(Entrant& entrant) const {
    const std::vector<const RunRecord*>& runs = summary_.ok_runs(entrant.variant);
    if (runs.empty()) {
      entrant.reasons.emplace_back("failed in every run");
      return;
    }
    check_violations(entrant);
    check_endings(entrant);
    if (summary_.always_unmet(entrant.variant))
      entrant.reasons.push_back(fmt::format("misses expect in every run ({})", runs.front()->unmet.front()));
    for (const Requirement& requirement : ranking_.criteria.requirements) {
      const std::optional<int> column = results_.column_named(requirement.metric);
      if (!column || summary_.spread(entrant.variant, *column).count == 0) {
        entrant.reasons.push_back(fmt::format("misses {} with no value", requirement.text()));
      } else if (requirement.each) {
        check_each_run(entrant, requirement, *column);
      } else {
        check_mean(entrant, requirement, *column);
      }
    }
  }

 private:
  /// NaN if its runs do not tell.
  double share_with_violations(const Entrant& entrant) const {
    std::vector<double> marks;
    for (const RunRecord* run : summary_.ok_runs(entrant.variant))
      marks.push_back(violations_ ? std::min(run->number(*violations_), 1.0) : NAN);
    return spread_of(std::move(marks)).mean;
  }

  /// Where all break the rules alike, none gains by it.
  void check_violations(Entrant& entrant) const {
    constexpr double kRare = 0.1;
    const double share = share_with_violations(entrant);
    if (ranking_.criteria.allows_violations || ranking_.only_solvers || cleanest_ > kRare ||
        !(share > (cleanest_ == 0 ? 0 : cleanest_ + kRare)))
      return;
    const std::size_t runs = summary_.ok_runs(entrant.variant).size();
    entrant.reasons.push_back(
        fmt::format("had violations in {}: units pass through each other or walls, or exceed their speed "
                    "(--allow-violations lifts this)",
                    share_of_runs(std::lround(share * static_cast<double>(runs)), runs)));
  }

  void check_endings(Entrant& entrant) const {
    const std::vector<const RunRecord*>& runs = summary_.runs(entrant.variant);
    const std::vector<int> counts = results_.columns_named({"arrived", "survivors"});
    const auto deserted = std::ranges::count_if(runs, [&](const RunRecord* run) {
      return endings_.must_settle() && counts.size() == 2 && run->number(counts[0]) == 0 &&
             run->number(counts[1]) != 0 && seeds_with_a_trip_.contains(run->seed);
    });
    std::vector<PairedSample> lapses;
    for (const auto [reliable, own] : summary_.run_pairs(entrant.variant, most_reliable_, false))
      lapses.push_back({endings_.finished(*reliable) ? 0.0 : 1.0, endings_.finished(*own) ? 0.0 : 1.0});
    const Contrast more = contrast_of(lapses, {.ratios = false}, confidence_);
    // A race would meet a bad seed sooner or later, and looks until one contender has had bad luck.
    const bool sure = !confidence_.sequential || more.sign > 0;
    if (deserted > 0 && (sure || deserted == std::ssize(runs))) {
      entrant.reasons.push_back(
          fmt::format("left all units short of the goal in {} (raise ticks, or check that it is in reach)",
                      share_of_runs(deserted, runs.size())));
    } else if (more.estimate > kToleratedUnfinished + 1e-9 && sure) {
      entrant.reasons.push_back(fmt::format("did not finish in {} (see runs.csv; more ticks may help)",
                                            share_of_runs(endings_.unfinished(runs), runs.size())));
    } else if (summary_.spread(entrant.variant, ranking_.columns[0]).count == 0) {
      entrant.reasons.push_back(
          fmt::format("has no {} in any run (rank by another with --minimize)", ranking_.criteria.metric));
    }
  }

  void check_each_run(Entrant& entrant, const Requirement& requirement, int column) const {
    const std::vector<const RunRecord*>& runs = summary_.runs(entrant.variant);
    const auto misses =
        std::ranges::count_if(runs, [&](const RunRecord* run) { return !requirement.met_by(run->number(column)); });
    if (misses > 0)
      entrant.reasons.push_back(fmt::format("misses {} in {}", requirement.text(), share_of_runs(misses, runs.size())));
  }

  void check_mean(Entrant& entrant, const Requirement& requirement, int column) const {
    const Spread spread = summary_.spread(entrant.variant, column);
    const auto margin_of = [&](const Spread& of) {
      return confidence_.critical(of.count) * of.deviation / std::sqrt(of.count);
    };
    // One timing has no spread to go by, but is seldom off by half.
    const double lone_margin = results_.columns[column].measured() ? spread.mean / 2 : 0;
    const double margin = spread.count == 1 ? lone_margin : spread.deviation == 0 ? 0 : margin_of(spread);
    double low = spread.mean - margin;
    if (spread.count > 1 && spread.min > 0) {
      // Skewed values widen that interval, but their mean is at least the geometric one.
      std::vector<double> logs;
      for (const RunRecord* run : summary_.ok_runs(entrant.variant)) logs.push_back(std::log(run->number(column)));
      const Spread geometric = spread_of(std::move(logs));
      low = std::fmax(low, std::min(spread.mean, std::exp(geometric.mean - margin_of(geometric))));
    }
    const int ends_that_meet = (requirement.met_by(low) ? 1 : 0) + (requirement.met_by(spread.mean + margin) ? 1 : 0);
    if (ends_that_meet == 0) {
      entrant.reasons.push_back(fmt::format("misses {} with {}", requirement.text(), rounded(spread.mean)));
    } else if (ends_that_meet == 1) {
      entrant.doubts.push_back(fmt::format("meets {}, with a mean of {} ± {}", requirement.text(), rounded(spread.mean),
                                           significant(margin, 2)));
    }
  }

  const Results& results_;
  const Summary& summary_;
  const Ranking& ranking_;
  Endings endings_;
  Confidence confidence_;
  std::optional<int> violations_ = results_.column_named("violations");
  double cleanest_ = 1;  ///< The least share of runs with violations.
  int most_reliable_ = 0;
  std::set<std::int64_t> seeds_with_a_trip_;
};

}  // namespace

Endings::Endings(const Results& results, const Terms& terms)
    : ranked_(terms.columns.at(0)), settle_tick_(terms.settles ? results.column_named("settle_tick") : std::nullopt) {}

bool Endings::finished(const RunRecord& run) const {
  return run.ok() && !std::isnan(run.number(ranked_)) && !(settle_tick_ && std::isnan(run.number(*settle_tick_)));
}

int Endings::unfinished(std::span<const RunRecord* const> runs) const {
  return static_cast<int>(std::ranges::count_if(runs, [&](const RunRecord* run) { return !finished(*run); }));
}

void judge_eligibility(const Results& results, const Summary& summary, const Ranking& ranking,
                       std::span<Entrant> rivals) {
  const Steward steward(results, summary, ranking, rivals);
  for (Entrant& entrant : rivals) steward.judge(entrant);
}

}  // namespace muster
