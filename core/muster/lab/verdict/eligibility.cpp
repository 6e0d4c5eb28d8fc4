#include "muster/lab/verdict/eligibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "muster/io/text/report.hpp"

namespace muster {
namespace {

/// A rare jam is luck. A contender may leave this share of its runs unfinished, beyond what the most reliable does.
constexpr double kToleratedUnfinished = 0.1;

/// Reads how runs ended from their metrics, which results of every release have.
class Endings {
 public:
  Endings(const Results& results, const Summary& summary, const Criteria& criteria, std::span<const Standing> rivals)
      : ranked_(results.column_named(criteria.metric)),
        settle_tick_(results.column_named("settle_tick")),
        arrived_(results.column_named("arrived")),
        planned_(results.column_named("planned_distance")),
        survivors_(results.column_named("survivors")) {
    for (const Standing& rival : rivals) {
      for (const RunRecord* run : summary.ok_runs(rival.variant)) {
        if (value(run, planned_) > 0) seeds_with_a_trip_.insert(run->seed);
      }
    }
  }

  bool finished(const RunRecord* run) const {
    return !std::isnan(value(run, ranked_)) && !(settle_tick_ && std::isnan(value(run, settle_tick_)));
  }

  bool nobody_home(const RunRecord* run) const {
    return value(run, arrived_) == 0 && value(run, survivors_) != 0 && seeds_with_a_trip_.contains(run->seed);
  }

 private:
  static double value(const RunRecord* run, std::optional<int> column) { return column ? run->number(*column) : NAN; }

  std::optional<int> ranked_, settle_tick_, arrived_, planned_, survivors_;
  std::set<std::int64_t> seeds_with_a_trip_;
};

std::string share_of_runs(std::int64_t some, int all) {
  return some == all ? "every run" : fmt::format("{} of {} runs", some, all);
}

void check_requirements(const Results& results, const Summary& summary, const Criteria& criteria, Standing& standing) {
  for (const Requirement& requirement : criteria.requirements) {
    const std::optional<int> column = results.column_named(requirement.metric);
    const double mean = column ? summary.spread(standing.variant, *column).mean : NAN;
    if (requirement.met_by(mean)) continue;
    standing.reasons.push_back(
        fmt::format("misses {} with {}", requirement.text(), std::isnan(mean) ? "no value" : rounded(mean)));
  }
}

}  // namespace

void judge_eligibility(const Results& results, const Summary& summary, const Criteria& criteria,
                       std::span<Standing> rivals) {
  const Endings endings(results, summary, criteria, rivals);
  for (Standing& standing : rivals) {
    const auto finished = std::ranges::count_if(summary.ok_runs(standing.variant),
                                                [&](const RunRecord* run) { return endings.finished(run); });
    standing.unfinished = summary.all_runs(standing.variant) - static_cast<int>(finished);
  }
  const int fewest = std::ranges::min(rivals, {}, &Standing::unfinished).unfinished;
  for (Standing& standing : rivals) {
    const std::vector<const RunRecord*>& runs = summary.ok_runs(standing.variant);
    const int all = summary.all_runs(standing.variant);
    const auto deserted = std::ranges::count_if(runs, [&](const RunRecord* run) { return endings.nobody_home(run); });
    std::vector<std::string>& reasons = standing.reasons;
    if (runs.empty()) {
      reasons.emplace_back("failed in every run");
      continue;
    }
    if (deserted > 0) {
      reasons.push_back(fmt::format("had nobody arrive in {} (raise ticks, or check that the goal is in reach)",
                                    share_of_runs(deserted, all)));
    } else if (standing.unfinished - fewest > kToleratedUnfinished * all) {
      reasons.push_back(fmt::format("did not finish in {} (see runs.csv; more ticks may help)",
                                    share_of_runs(standing.unfinished, all)));
    } else if (std::isnan(standing.means[0])) {
      reasons.push_back(fmt::format("has no {} in any run (rank by another with --minimize)", criteria.metric));
    }
    if (summary.always_unmet(standing.variant))
      reasons.emplace_back("misses expect in every run (loosen it, or drop this variant)");
    check_requirements(results, summary, criteria, standing);
  }
}

}  // namespace muster
