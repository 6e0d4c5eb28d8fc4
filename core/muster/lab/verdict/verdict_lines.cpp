#include "muster/lab/verdict/verdict_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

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

Lines names_of(const Contest& contest, Decision decision) {
  Lines names;
  for (const Entrant& entrant : contest.entrants) {
    if (entrant.decision == decision) names.push_back(entrant.name);
  }
  return names;
}

/// "2.1% (0.8% to 3.4%) more METRIC than OTHER", or for a large gap "5.8 times (4.9 to 6.8) the METRIC of OTHER".
std::string ratio_in_words(const Contrast& gap, std::string_view metric, std::string_view other) {
  const double ratio = gap.estimate;
  const bool bounded = gap.low < gap.high;
  if (gap.high >= 2 || ratio >= 2 || ratio <= 0.5) {
    return fmt::format("{} times{} the {} of {}", significant(ratio, 3),
                       bounded ? fmt::format(" ({} to {})", significant(gap.low, 3), significant(gap.high, 3)) : "",
                       metric, other);
  }
  const auto size = [&](double of) { return percent(ratio < 1 ? 1 - of : of - 1); };
  const auto [least, most] = ratio < 1 ? std::pair(gap.high, gap.low) : std::pair(gap.low, gap.high);
  return fmt::format("{}{} {} {} than {}", size(ratio),
                     bounded ? fmt::format(" ({} to {})", size(least), size(most)) : "", ratio < 1 ? "less" : "more",
                     metric, other);
}

class StratumLines {
 public:
  StratumLines(const Results& results, const Ranking& ranking, const Stratum& stratum)
      : results_(results), ranking_(ranking), stratum_(stratum), first_(stratum.entrants.front()) {}

  std::string headline() const {
    if (!first_.eligible()) return "No contender is eligible.";
    if (stratum_.depends_on_map) return "The winner depends on the map.";
    if (const auto& confirmation = ranking_.confirmation; confirmation && confirmation->lost)
      return fmt::format("Keep your present settings, {}.", confirmation->present.name);
    const Entrant* choice = stratum_.chosen();
    if (choice == nullptr) {
      return fmt::format("Undecided{}: {} leads so far, with a {}.",
                         stratum_.one_sample ? "" : " after " + counted(first_.seeds, "seed"), first_.name,
                         figure(first_, 0));
    }
    if (stratum_.entrants.size() - stratum_.count(Decision::ineligible) == 1)
      return fmt::format("Only {} is eligible, with a {}.", choice->name, figure(*choice, 0));
    return fmt::format("Ship {}, with a {}.", choice->name, figure(*choice, 0));
  }

  Lines all() const {
    Lines lines = {headline()};
    if (stratum_.depends_on_map) {
      add_maps(lines);
    } else if (first_.eligible()) {
      lines.insert(lines.end(), {confirmation(), equals()});
      add_gaps(stratum_, Decision::undecided, lines);
      add_gaps(stratum_, Decision::worse, lines);
      lines.insert(lines.end(), {bound(), cost(), doubts()});
    }
    lines.insert(lines.end(), {exclusions(), advice()});
    std::erase(lines, "");
    return lines;
  }

 private:
  const Column& column(std::size_t metric) const { return results_.columns[ranking_.columns[metric]]; }

  std::string figure(const Entrant& entrant, std::size_t metric) const {
    return fmt::format("{}{} of {}{}", column(metric).name.starts_with("mean_") ? "" : "mean ", column(metric).name,
                       rounded(entrant.means[metric]), column(metric).unit == "s" ? " s" : "");
  }

  /// A shifted ratio depends on its shift, so with zeros the means speak instead.
  std::string gap_of(const Entrant& rival, const Entrant& first) const {
    const Contrast& gap = rival.contrasts[0];
    const std::string lapses = rival.unfinished > 0 ? ", and " + counted(rival.unfinished, "unfinished run") : "";
    if (gap.identical) return fmt::format("the same {} as {}{}", column(0).name, first.name, lapses);
    if (!stratum_.scales[0].plain_ratios() || gap.pairs == 0) return fmt::format("a {}{}", figure(rival, 0), lapses);
    return fmt::format("{}{}", ratio_in_words(gap, column(0).name, first.name), lapses);
  }

  void add_gaps(const Contest& contest, Decision decision, Lines& lines) const {
    const std::size_t most = ranking_.confirmation ? 1 : kMostExplained;
    const Entrant& first = contest.entrants.front();
    std::size_t count = 0;
    for (const Entrant& rival : contest.entrants) {
      if (rival.decision != decision || &rival == &first || ++count > most) continue;
      lines.push_back(fmt::format("{} is {}: it has {}.", rival.name,
                                  decision == Decision::worse ? "worse" : "still open", gap_of(rival, first)));
    }
    if (count > most)
      lines.back() += fmt::format(" So {} {}.", count - most > 1 ? "are" : "is", counted(count - most, "other"));
  }

  /// The maps on which each leader has its widest proven lead.
  void add_maps(Lines& lines) const {
    std::map<std::string, std::pair<double, std::string>> widest;
    for (const Contest& map : stratum_.by_map) {
      const auto rival = std::ranges::find(map.entrants, Decision::worse, &Entrant::decision);
      if (rival == map.entrants.end()) continue;
      const double size = std::abs(stratum_.scales[0].of(rival->contrasts[0].estimate));
      auto& line = widest[map.entrants.front().name];
      if (!(size < line.first))
        line = {size, fmt::format("On {}, {} has {}.", map.label, rival->name, gap_of(*rival, map.entrants.front()))};
    }
    for (const auto& [leader, line] : widest) lines.push_back(line.second);
  }

  std::string equals() const {
    Lines names = names_of(stratum_, Decision::equal);
    if (names.empty()) return "";
    std::string line = fmt::format("{} {} equal to {}, within {}.", in_words(names), names.size() > 1 ? "are" : "is",
                                   first_.name, percent(ranking_.criteria.margin));
    const Entrant* choice = stratum_.chosen();
    if (choice == nullptr || choice == &first_ || !ranking_.price || !first_.doubts.empty()) return line;
    return fmt::format("{} {} is cheaper, with {}.", line, choice->name,
                       ratio_in_words({.estimate = choice->contrasts[*ranking_.price].estimate, .seeds_needed = {}},
                                      column(*ranking_.price).name, first_.name));
  }

  /// The eligible rival that does best in a metric, if it beats the first there beyond noise.
  const Entrant* better_in(std::size_t metric) const {
    const int better = column(metric).better == "higher" ? 1 : column(metric).better == "lower" ? -1 : 0;
    const Entrant* found = nullptr;
    for (const Entrant& rival : stratum_.entrants) {
      const Contrast& gap = rival.contrasts[metric];
      if (!rival.eligible() || gap.sign * better <= 0) continue;
      if (found == nullptr || better * (gap.estimate - found->contrasts[metric].estimate) > 0) found = &rival;
    }
    return found;
  }

  std::string bound() const {
    const Entrant& choice = stratum_.choice ? *stratum_.chosen() : first_;
    if (!column(0).name.starts_with("settle_") || !(choice.over_bound >= 1)) return "";
    return fmt::format("{} takes {} times the bound that routes and speeds set.", choice.name,
                       significant(choice.over_bound, 3));
  }

  std::string cost() const {
    const Entrant& choice = stratum_.choice ? *stratum_.chosen() : first_;
    Lines costs;
    for (const std::size_t metric : ranking_.costs) {
      if (std::isnan(choice.means[metric])) continue;
      costs.push_back(fmt::format("{} {}", column(metric).name, rounded(choice.means[metric])));
      const Entrant* rival = better_in(metric);
      if (rival == nullptr || rival == &choice) continue;
      const double ratio = rival->contrasts[metric].estimate / choice.contrasts[metric].estimate;
      costs.back() += stratum_.scales[metric].plain_ratios()
                          ? fmt::format(" ({} less with {})", percent(1 - ratio), rival->name)
                          : fmt::format(" ({} with {})", rounded(rival->means[metric]), rival->name);
    }
    if (choice.unfinished > 0) costs.push_back(counted(choice.unfinished, "unfinished run"));
    return costs.empty() ? "" : fmt::format("Cost of {}: {}.", choice.name, joined(costs));
  }

  std::string confirmation() const {
    if (!ranking_.confirmation) return "";
    const auto& [present, gain, finished, lost] = *ranking_.confirmation;
    const Entrant& choice = *stratum_.chosen();
    if (choice.variant == present.variant) return "Those are your present settings.";
    if (!finished) return fmt::format("It is still to be confirmed against your present settings, {}.", present.name);
    const std::string rival = fmt::format("your present settings, {}", present.name);
    const std::string amount = gain.identical    ? fmt::format("the same {} as {}", column(0).name, rival)
                               : gain.pairs == 0 ? fmt::format("no {} to set against {}", column(0).name, rival)
                               : stratum_.scales[0].ratios
                                   ? ratio_in_words(gain, column(0).name, rival)
                                   : fmt::format("{:+.4g} {} over {}", gain.estimate, column(0).name, rival);
    return fmt::format("On {}, {} has {}{}.", counted(gain.pairs, "fresh seed"), choice.name, amount,
                       gain.sign == 0 && !gain.identical ? ", which may be chance" : "");
  }

  std::string doubts() const {
    Lines open;
    for (const Entrant& entrant : stratum_.entrants) {
      if (entrant.decision < Decision::worse && !entrant.doubts.empty() && open.size() < kMostExplained)
        open.push_back(fmt::format("whether {} {}", entrant.name, joined(entrant.doubts, ", and ")));
    }
    return open.empty() ? "" : fmt::format("Noise leaves open {}.", joined(open, "; "));
  }

  std::string exclusions() const {
    std::vector<std::pair<std::string, Lines>> names_by_reason;
    for (const Entrant& entrant : stratum_.entrants) {
      if (entrant.eligible()) continue;
      const std::string reason = joined(entrant.reasons, ", and ");
      if (names_by_reason.empty() || names_by_reason.back().first != reason)
        names_by_reason.emplace_back(reason, Lines());
      names_by_reason.back().second.push_back(entrant.name);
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
    if (stratum_.decided || !first_.eligible()) return "";
    if (stratum_.one_sample)
      return "Seeds change nothing here, so this is one sample. Let them draw the starts, with spawn.around or a "
             "workload.";
    if (ranking_.confidence.sequential) return "";
    const bool looks_close = std::ranges::any_of(stratum_.entrants, [&](const Entrant& rival) {
      return &rival != &first_ && rival.decision == Decision::undecided &&
             std::max(rival.contrasts[0].high - 1, 1 - rival.contrasts[0].low) < ranking_.criteria.margin;
    });
    return fmt::format("{}`muster race` adds seeds until it knows.",
                       first_.seeds == 1 ? "One seed cannot tell a difference from luck. "
                       : looks_close     ? "So few seeds can miss a rare large gap. "
                                         : "");
  }

  const Results& results_;
  const Ranking& ranking_;
  const Stratum& stratum_;
  const Entrant& first_;
};

std::string across_strata(const Results& results, const Ranking& ranking) {
  if (!ranking.depends_on.empty()) return fmt::format("The winner depends on {}.", in_words(ranking.depends_on));
  Lines keys = results.keys;
  std::erase_if(keys, [&](const std::string& key) { return contains(ranking.criteria.keys, key); });
  if (const Entrant* choice = ranking.choice())
    return fmt::format("Ship {}: it is best or equal for every {}.", choice->name, in_words(keys));
  return fmt::format("Decided for {} of the {} cases of {}.",
                     std::ranges::count(ranking.strata, true, &Stratum::decided), ranking.strata.size(),
                     in_words(keys));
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
      "{}{}.",
      counted(static_cast<std::size_t>(ranking.confidence.comparisons), "comparison"),
      ranking.confidence.sequential ? ", and for stopping at any seed" : "");
  if (any_scale([](Scale scale) { return scale.shift > 0; }))
    text += " A ratio marked ~ is of values raised a little, since some are zero.";
  if (any_scale([](Scale scale) { return !scale.ratios; })) text += " Where values are negative, differences stand in.";
  return text;
}

}  // namespace muster
