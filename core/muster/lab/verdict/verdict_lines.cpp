#include "muster/lab/verdict/verdict_lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

using Lines = std::vector<std::string>;

constexpr std::size_t kMostExplained = 3;

/// "a, b and c", or "a, b, c and 5 others".
std::string in_words(Lines names) {
  constexpr std::size_t kMostNames = 4;
  if (const std::size_t count = names.size(); count > kMostNames) {
    names.resize(kMostNames - 1);
    names.push_back(counted(count - names.size(), "other"));
  }
  if (names.size() < 2) return joined(names);
  const std::string last = names.back();
  names.pop_back();
  return fmt::format("{} and {}", joined(names), last);
}

Lines names_graded(const Stratum& stratum, Grade grade) {
  Lines names;
  for (const Standing& standing : stratum.standings) {
    if (standing.grade == grade) names.push_back(standing.name);
  }
  return names;
}

/// "2.1% more (0.8% to 3.4%)", or for a large gap "5.8 times as much (4.9 to 6.8)".
std::string ratio_in_words(double ratio, double low, double high) {
  if (high >= 2 || ratio >= 2 || ratio <= 0.5) {
    const std::string times = fmt::format("{} times as much", significant(ratio, 3));
    return low < high ? fmt::format("{} ({} to {})", times, significant(low, 3), significant(high, 3)) : times;
  }
  const auto size = [&](double of) { return percent(ratio < 1 ? 1 - of : of - 1); };
  std::string change = fmt::format("{} {}", size(ratio), ratio < 1 ? "less" : "more");
  if (!(low < high)) return change;
  return fmt::format("{} ({} to {})", change, size(ratio < 1 ? high : low), size(ratio < 1 ? low : high));
}

class StratumLines {
 public:
  StratumLines(const Results& results, const Ranking& ranking, const Stratum& stratum)
      : results_(results), ranking_(ranking), stratum_(stratum), best_(stratum.standings.front()) {}

  std::string headline() const {
    const std::string lead = fmt::format("the {} {} (mean {})", ranking_.criteria.maximize ? "highest" : "lowest",
                                         column(0).name, rounded(best_.means[0]));
    Lines equals = names_graded(stratum_, Grade::as_good);
    switch (stratum_.ruling) {
      case Ruling::winner:
        return fmt::format("Best: {}, with {}, beyond noise.", best_.name, lead);
      case Ruling::tie:
        if (all_tied_exactly()) {
          equals.insert(equals.begin(), best_.name);
          return fmt::format("No winner: {} share {}.", in_words(equals), lead);
        }
        return fmt::format("No clear winner: {} has {}, but {} {} as good, within noise.", best_.name, lead,
                           in_words(equals), equals.size() == 1 ? "is" : "are");
      case Ruling::untested:
        return fmt::format("Not tested: {} has {}.", best_.name, lead);
      case Ruling::unopposed:
        return fmt::format("Only {} is eligible, with a mean {} of {}.", best_.name, column(0).name,
                           rounded(best_.means[0]));
      default:
        return "No contender is eligible.";
    }
  }

  Lines all() const {
    Lines lines = {headline(), margin(), cost()};
    for (std::size_t place = 1; place < std::min(stratum_.standings.size(), kMostExplained); ++place) {
      const Standing& rival = stratum_.standings[place];
      if (rival.grade == Grade::as_good) lines.push_back(cost_of_rival(rival));
    }
    lines.insert(lines.end(), {exclusions(), advice()});
    std::erase(lines, "");
    return lines;
  }

 private:
  const Column& column(std::size_t metric) const { return results_.columns[ranking_.columns[metric]]; }

  bool all_tied_exactly() const {
    return std::ranges::all_of(stratum_.standings, [](const Standing& standing) {
      return standing.grade != Grade::as_good || standing.contrasts[0].identical;
    });
  }

  int better_sign(std::size_t metric) const {
    return column(metric).better == "higher" ? 1 : column(metric).better == "lower" ? -1 : 0;
  }

  /// A shifted ratio depends on its shift, so with zeros the means speak instead.
  std::string margin() const {
    const auto& standings = stratum_.standings;
    const bool tested = stratum_.ruling != Ruling::untested;
    const auto rival = std::ranges::find(standings, tested ? Grade::worse : Grade::untested, &Standing::grade);
    if (rival == standings.end()) return "";
    const Contrast& gap = rival->contrasts[0];
    const std::string amount = gap.identical ? "the same"
                               : stratum_.scales[0].plain_ratios() && gap.pairs > 0
                                   ? ratio_in_words(gap.estimate, gap.low, gap.high)
                                   : fmt::format("a mean of {}", rounded(rival->means[0]));
    return fmt::format("{}, {}, has {}.", stratum_.ruling == Ruling::tie ? "The nearest that it beats" : "The next",
                       rival->name, amount);
  }

  /// The eligible rival that does best in a metric, if it beats the leader there beyond noise.
  const Standing* better_in(std::size_t metric) const {
    const int better = better_sign(metric);
    const Standing* found = nullptr;
    for (const Standing& rival : stratum_.standings) {
      const Contrast& gap = rival.contrasts[metric];
      if (!rival.eligible() || gap.sign * better <= 0) continue;
      if (found == nullptr || better * (gap.estimate - found->contrasts[metric].estimate) > 0) found = &rival;
    }
    return found;
  }

  /// Its own time, and whatever else it pays for the lead.
  std::string cost() const {
    if (!best_.eligible()) return "";
    Lines costs;
    bool timed = column(0).is_time();
    for (std::size_t metric = 1; metric < ranking_.columns.size(); ++metric) {
      const Standing* rival = better_in(metric);
      if (std::isnan(best_.means[metric]) || (rival == nullptr && (timed || !column(metric).is_time()))) continue;
      timed = timed || column(metric).is_time();
      costs.push_back(fmt::format("{} {}", column(metric).name, rounded(best_.means[metric])));
      if (rival != nullptr)
        costs.back() += fmt::format(" against {} for {}", rounded(rival->means[metric]), rival->name);
    }
    if (best_.unfinished > 0) costs.push_back(counted(best_.unfinished, "unfinished run"));
    return costs.empty() ? "" : fmt::format("Cost of {}: {}.", best_.name, joined(costs, "; "));
  }

  /// Where a rival does worse than the leader beyond noise, which may break a tie.
  std::string cost_of_rival(const Standing& rival) const {
    Lines costs;
    for (std::size_t metric = 1; metric < ranking_.columns.size(); ++metric) {
      if (rival.contrasts[metric].sign * better_sign(metric) >= 0) continue;
      costs.push_back(fmt::format("{} {} against {}", column(metric).name, rounded(rival.means[metric]),
                                  rounded(best_.means[metric])));
    }
    return costs.empty() ? "" : fmt::format("Cost of {}: {} for {}.", rival.name, joined(costs, "; "), best_.name);
  }

  std::string exclusions() const {
    std::vector<std::pair<std::string, Lines>> names_by_reason;
    for (const Standing& standing : stratum_.standings) {
      if (standing.eligible()) continue;
      const std::string reason = joined(standing.reasons, ", and ");
      if (names_by_reason.empty() || names_by_reason.back().first != reason)
        names_by_reason.emplace_back(reason, Lines());
      names_by_reason.back().second.push_back(standing.name);
    }
    Lines clauses;
    std::size_t others = 0;
    for (const auto& [reason, names] : names_by_reason) {
      if (clauses.size() == kMostExplained) {
        others += names.size();
      } else {
        clauses.push_back(fmt::format("{} {}{}", in_words(names), names.size() > 1 ? "each " : "", reason));
      }
    }
    if (others > 0) clauses.push_back(fmt::format("and {}", counted(others, "other")));
    return clauses.empty() ? "" : fmt::format("Not eligible: {}.", joined(clauses, "; "));
  }

  std::string advice() const {
    if (stratum_.ruling == Ruling::untested) return "One seed cannot tell a difference from luck: add --seeds 10.";
    if (stratum_.ruling != Ruling::tie) return "";
    for (const Standing& rival : stratum_.standings) {
      const Contrast& gap = rival.contrasts[0];
      if (rival.grade != Grade::as_good || gap.identical) continue;
      if (!gap.seeds_needed) return fmt::format("{} trails, but finished more of its runs.", rival.name);
      if (*gap.seeds_needed > 1e5)
        return fmt::format("Not even 100000 seeds would tell {} from {}: choose by cost.", best_.name, rival.name);
      return fmt::format("About {} seeds would tell {} from {}, if the gap is real.", significant(*gap.seeds_needed, 2),
                         best_.name, rival.name);
    }
    return fmt::format("Their {} is the same on every seed, so more seeds will not help.", column(0).name);
  }

  const Results& results_;
  const Ranking& ranking_;
  const Stratum& stratum_;
  const Standing& best_;
};

std::string across_strata(const Results& results, const Ranking& ranking) {
  if (!ranking.depends_on.empty()) return fmt::format("The winner depends on {}.", in_words(ranking.depends_on));
  Lines keys = results.keys;
  std::erase_if(keys, [&](const std::string& key) { return std::ranges::count(ranking.criteria.keys, key) > 0; });
  for (const Standing& candidate : ranking.strata.front().standings) {
    Grade worst = Grade::best;
    bool wins_all = true;
    for (const Stratum& stratum : ranking.strata) {
      const auto same = std::ranges::find(stratum.standings, candidate.name, &Standing::name);
      worst = std::max(worst, same == stratum.standings.end() ? Grade::ineligible : same->grade);
      wins_all = wins_all && stratum.ruling == Ruling::winner;
    }
    if (worst > Grade::as_good) continue;
    if (std::ranges::count(ranking.strata, Ruling::untested, &Stratum::ruling) > 0) break;
    return fmt::format("{} is {} for every {}.", candidate.name, wins_all ? "best" : "best or as good", in_words(keys));
  }
  return fmt::format("Each {} is ranked on its own.", in_words(keys));
}

}  // namespace

std::vector<std::string> verdict_lines(const Results& results, const Ranking& ranking, const Stratum& stratum) {
  return ranking.criteria.keys.empty() ? Lines() : StratumLines(results, ranking, stratum).all();
}

std::vector<std::string> verdict_lines(const Results& results, const Ranking& ranking) {
  constexpr std::size_t kMostStrata = 6;
  if (ranking.criteria.keys.empty() || ranking.strata.empty()) return {};
  if (ranking.strata.size() == 1) return verdict_lines(results, ranking, ranking.strata.front());
  Lines lines = {across_strata(results, ranking)};
  for (std::size_t i = 0; i < std::min(ranking.strata.size(), kMostStrata); ++i) {
    const Stratum& stratum = ranking.strata[i];
    lines.push_back(fmt::format("{}: {}", stratum.label, StratumLines(results, ranking, stratum).headline()));
  }
  if (ranking.strata.size() > kMostStrata)
    lines.push_back(fmt::format("{} more are in summary.json.", ranking.strata.size() - kMostStrata));
  return lines;
}

std::string verdict_method(const Ranking& ranking) {
  const auto any_scale = [&](const auto& holds) {
    return std::ranges::any_of(ranking.strata, [&](const Stratum& stratum) { return holds(stratum.scales[0]); });
  };
  std::string text = fmt::format(
      "Each is set against the first by the geometric mean of their ratios, seed by seed. The 95% intervals allow for "
      "{}.",
      counted(static_cast<std::size_t>(ranking.comparisons), "comparison"));
  if (any_scale([](Scale scale) { return scale.shift > 0; }))
    text += " A ratio marked ~ is of values raised a little, since some are zero.";
  if (any_scale([](Scale scale) { return !scale.ratios; })) text += " Where values are negative, differences stand in.";
  return text;
}

}  // namespace muster
