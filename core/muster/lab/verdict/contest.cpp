#include "muster/lab/verdict/contest.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace muster {

Judge::Judge(const Results& results, const Summary& summary, const Terms& terms, const std::vector<Scale>& scales,
             Confidence confidence)
    : results_(results),
      summary_(summary),
      terms_(terms),
      scales_(scales),
      confidence_(confidence),
      endings_(results, terms) {}

std::vector<PairedSample> Judge::duel_samples(int variant, int reference) const {
  const int column = terms_.columns[0];
  const Scale scale = scales_[0];
  const auto twice_as_bad = [&](double value) {
    if (!scale.ratios) return value + worse_sign() * std::abs(value);
    return (value + scale.shift) * std::exp2(worse_sign()) - scale.shift;
  };
  std::vector<PairedSample> samples;
  for (const auto [baseline, candidate] :
       summary_.run_pairs(variant, reference, !results_.columns[column].measured())) {
    PairedSample sample = {baseline->number(column), candidate->number(column)};
    const bool before = endings_.finished(*baseline);
    const bool after = endings_.finished(*candidate);
    if (before && !after) sample.after = twice_as_bad(sample.before);
    if (after && !before) sample.before = twice_as_bad(sample.after);
    if (!std::isnan(sample.after - sample.before)) samples.push_back(sample);
  }
  return samples;
}

Contrast Judge::duel(int variant, int reference) const {
  return contrast_of(duel_samples(variant, reference), scales_[0], confidence_);
}

/// Against the one with the most runs, so that lacking a long order is no advantage. With none lacking, this is the
/// order of the geometric means.
void Judge::sort(std::vector<Entrant>& entrants) const {
  const int reference = std::ranges::max_element(entrants, {}, [](const Entrant& entrant) {
                          return std::pair(entrant.eligible(), entrant.seeds - entrant.unfinished);
                        })->variant;
  std::map<int, double> scores;
  for (const Entrant& entrant : entrants) {
    const double score = worse_sign() * duel(entrant.variant, reference).estimate;
    scores[entrant.variant] = std::isnan(score) ? INFINITY : score;
  }
  std::ranges::stable_sort(entrants, {}, [&](const Entrant& entrant) {
    return std::tuple(!entrant.eligible(), scores[entrant.variant], entrant.unfinished);
  });
}

Decision Judge::decision_on(const Entrant& entrant, const Entrant& first, bool beaten) const {
  if (!entrant.eligible()) return Decision::ineligible;
  if (&entrant == &first) return Decision::best;
  const Contrast gap = duel(entrant.variant, first.variant);
  // Runs that end alike on every seed are equal, though a race can afford to make sure that they never part.
  const std::optional<int> hash = results_.column_named("state_hash");
  const auto same_end = [&](RunPair pair) {
    return !hash || pair.baseline->value(*hash) == pair.candidate->value(*hash);
  };
  const bool alike = gap.identical && (!confidence_.sequential || gap.pairs == 1) &&
                     std::min(entrant.seeds, first.seeds) > 1 &&
                     std::ranges::all_of(summary_.run_pairs(entrant.variant, first.variant, false), same_end);
  if (alike || gap.within(terms_.criteria.margin)) return Decision::equal;
  return beaten || trails(gap) ? Decision::worse : Decision::undecided;
}

double Judge::over_bound(int variant) const {
  const std::vector<int> columns = results_.columns_named({"settle_time", "settle_bound"});
  if (columns.size() < 2) return NAN;
  std::vector<double> logs;
  for (const RunRecord* run : summary_.ok_runs(variant))
    logs.push_back(std::log(run->number(columns[0]) / run->number(columns[1])));
  return std::exp(spread_of(std::move(logs)).mean);
}

void Judge::compare(Contest& contest) const {
  // Whoever beats a contender is nearly always among the first few.
  constexpr std::size_t kMostRivals = 12;
  std::vector<Entrant>& entrants = contest.entrants;
  for (Entrant& entrant : entrants) {
    entrant.over_bound = over_bound(entrant.variant);
    entrant.seeds = summary_.all_runs(entrant.variant);
    entrant.unfinished = endings_.unfinished(summary_.runs(entrant.variant));
    for (const int column : terms_.columns) entrant.means.push_back(summary_.spread(entrant.variant, column).mean);
  }
  sort(entrants);

  const auto loses_to = [&](const Entrant& entrant, const Entrant& rival) {
    const Contrast gap = duel(entrant.variant, rival.variant);
    return rival.eligible() && trails(gap) && !gap.within(terms_.criteria.margin);
  };
  std::set<int> beaten;
  for (const Entrant& entrant : entrants) {
    if (std::ranges::any_of(std::span(entrants).first(std::min(kMostRivals, entrants.size())),
                            [&](const Entrant& rival) { return loses_to(entrant, rival); }))
      beaten.insert(entrant.variant);
  }
  // One that a race dropped was scored on the first seeds alone, where the field may have been weak.
  std::ranges::stable_sort(entrants, {}, [&](const Entrant& entrant) {
    return std::pair(!entrant.eligible(), confidence_.sequential && beaten.contains(entrant.variant));
  });

  const Entrant& first = entrants.front();
  for (Entrant& entrant : entrants) {
    for (std::size_t metric = 0; metric < terms_.columns.size(); ++metric) {
      const auto samples = summary_.pairs(entrant.variant, first.variant, terms_.columns[metric]);
      entrant.contrasts.push_back(contrast_of(samples, scales_[metric], confidence_));
    }
    entrant.decision = decision_on(entrant, first, beaten.contains(entrant.variant));
  }
  contest.one_sample =
      first.seeds > 1 &&
      std::ranges::all_of(
          entrants, [&](const Entrant& entrant) { return !entrant.eligible() || entrant.contrasts[0].pairs == 1; }) &&
      summary_.pairs(first.variant, first.variant, terms_.columns[0]).size() < summary_.ok_runs(first.variant).size();
}

/// By a clear gap, so that the timer's noise does not change the choice from one race to the next.
bool Judge::is_cheaper(const Entrant& entrant, const Entrant& other) const {
  constexpr double kClearlyCheaper = 0.9;
  if (!terms_.price) return false;
  const auto samples = summary_.pairs(entrant.variant, other.variant, terms_.columns[*terms_.price]);
  const Contrast gap = contrast_of(samples, scales_[*terms_.price], {});
  return gap.sign < 0 && gap.estimate < kClearlyCheaper;
}

void Judge::conclude(Contest& contest) const {
  std::vector<Entrant>& entrants = contest.entrants;
  for (std::size_t place = 0; contest.count(Decision::undecided) == 0 && place < entrants.size(); ++place) {
    const Entrant& entrant = entrants[place];
    if (entrant.decision > Decision::equal || !entrant.doubts.empty()) continue;
    if (!contest.choice || is_cheaper(entrant, *contest.chosen())) contest.choice = place;
  }
  contest.decided = contest.choice.has_value();
  if (!contest.decided && entrants.front().eligible()) entrants.front().decision = Decision::undecided;
}

}  // namespace muster
