#include "muster/lab/verdict/ranking.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <map>
#include <set>

#include "muster/lab/verdict/contest.hpp"

namespace muster {
namespace {

using Runs = std::vector<const RunRecord*>;

std::string map_of(const Results& results, const RunRecord& run) {
  if (!run.map.empty()) return results.header.map_label(run.map);
  for (const char* name : {"map.file", "scenario"}) {
    const auto key = std::ranges::find(results.keys, name);
    if (key != results.keys.end() && !contains(results.header.criteria.keys, name))
      return results.variants()[run.variant][key - results.keys.begin()].text;
  }
  return results.header.name;
}

/// Whether each contender is beaten or ineligible in one of the contests, although each has an eligible one.
bool none_always_leads(const std::vector<const Contest*>& contests) {
  std::map<std::string, std::size_t> leads;
  std::size_t held = 0;
  for (const Contest* contest : contests) {
    if (!contest->entrants.front().eligible()) continue;
    ++held;
    for (const Entrant& entrant : contest->entrants) leads[entrant.name] += entrant.decision < Decision::worse ? 1 : 0;
  }
  return held > 1 && std::ranges::none_of(leads, [&](const auto& entry) { return entry.second == held; });
}

/// A mean over maps must not hide that the order turns round on one. A race also follows up a mere sign of that.
void reopen_reversals(const Judge& on_map, const Judge& loosely, const Ranking& ranking, Stratum& stratum) {
  const Entrant& first = stratum.entrants.front();
  const double margin = ranking.criteria.margin;
  for (Entrant& entrant : stratum.entrants) {
    if (entrant.decision != Decision::equal && entrant.decision != Decision::worse) continue;
    const Contrast gap = (ranking.confidence.sequential ? loosely : on_map).duel(first.variant, entrant.variant);
    const bool matters = stratum.scales[0].ratios ? std::abs(gap.estimate - 1) > margin : !gap.within(margin);
    if (matters && on_map.trails(gap)) entrant.decision = Decision::undecided;
  }
}

void judge_maps(const Results& results, const Summary& summary, const Ranking& ranking,
                const std::vector<Entrant>& entered, Stratum& stratum) {
  std::map<std::string, Runs> runs_on;
  for (const Entrant& entrant : entered) {
    for (const RunRecord* run : summary.runs(entrant.variant)) runs_on[map_of(results, *run)].push_back(run);
  }
  if (runs_on.size() == 1) {
    stratum.by_map.push_back({runs_on.begin()->first});
    return;
  }
  Confidence confidence = ranking.confidence;
  confidence.comparisons *= static_cast<double>(runs_on.size());
  for (const auto& [map, runs] : runs_on) {
    const Summary part(results, runs);
    const Judge judge(results, part, ranking, stratum.scales, confidence);
    Contest& contest = stratum.by_map.emplace_back(Contest{map, entered});
    judge.compare(contest);
    judge.conclude(contest);
    if (!ranking.suite)
      reopen_reversals(judge, Judge(results, part, ranking, stratum.scales, {.risk = 0.1}), ranking, stratum);
  }
  std::vector<const Contest*> contests;
  for (const Contest& contest : stratum.by_map) contests.push_back(&contest);
  stratum.depends_on_map = !ranking.suite && none_always_leads(contests);
}

void judge_stratum(const Results& results, const Summary& summary, const Ranking& ranking, Stratum& stratum) {
  for (const int column : ranking.columns) {
    std::vector<double> values;
    for (const Entrant& entrant : stratum.entrants) {
      for (const RunRecord* run : summary.ok_runs(entrant.variant)) values.push_back(run->number(column));
    }
    stratum.scales.push_back(scale_for(values));
  }
  judge_eligibility(results, summary, ranking, stratum.entrants);
  const std::vector<Entrant> entered = stratum.entrants;
  const Judge judge(results, summary, ranking, stratum.scales, ranking.confidence);
  judge.compare(stratum);
  judge_maps(results, summary, ranking, entered, stratum);
  judge.conclude(stratum);
  if (stratum.by_map.size() == 1) {
    const std::string map = stratum.by_map[0].label;
    stratum.by_map[0] = static_cast<const Contest&>(stratum);
    stratum.by_map[0].label = map;
  }
  if (!stratum.depends_on_map) return;
  stratum.choice.reset();
  stratum.decided = std::ranges::all_of(stratum.by_map, &Contest::decided);
  for (Entrant& entrant : stratum.entrants) {
    if (entrant.decision < Decision::undecided) entrant.decision = Decision::undecided;
  }
}

bool winner_depends_on(const Results& results, const Ranking& ranking, const std::string& key) {
  std::vector<std::string> ignored = ranking.criteria.keys;
  ignored.push_back(key);
  std::map<std::string, std::vector<const Contest*>> differing_in_key;
  for (const Stratum& stratum : ranking.strata)
    differing_in_key[results.label(stratum.entrants[0].variant, ignored)].push_back(&stratum);
  return std::ranges::any_of(differing_in_key, [](const auto& entry) { return none_always_leads(entry.second); });
}

void confirm(const Results& results, const Runs& fresh, int present, Ranking& ranking) {
  const Entrant* choice = ranking.strata.front().chosen();
  if (choice == nullptr) return;
  const Summary summary(results, fresh);
  const Judge judge(results, summary, ranking, ranking.strata.front().scales, {});
  Confirmation confirmation = {{present, contender_name(results, present, ranking.criteria.keys)},
                               judge.duel(choice->variant, present)};
  const int wanted = results.header.race.value_or(RaceState()).fresh_seeds;
  confirmation.finished = choice->variant == present ||
                          std::ssize(summary.run_pairs(choice->variant, present, false)) >= std::max(wanted, 1);
  confirmation.lost = judge.trails(confirmation.gain);
  ranking.confirmation = std::move(confirmation);
}

}  // namespace

std::string_view name_of(Decision decision) {
  constexpr std::array kNames = {"best", "equal", "undecided", "worse", "ineligible"};
  return kNames[static_cast<std::size_t>(decision)];
}

std::size_t Contest::count(Decision decision) const {
  return std::ranges::count(entrants, decision, &Entrant::decision);
}

const Entrant* Contest::find(int variant) const {
  const auto found = std::ranges::find(entrants, variant, &Entrant::variant);
  return found == entrants.end() ? nullptr : &*found;
}

bool Ranking::decided() const {
  return !criteria.keys.empty() && !strata.empty() && std::ranges::all_of(strata, &Stratum::decided) &&
         (!confirmation || confirmation->finished);
}

const Entrant* Ranking::choice() const {
  if (!decided()) return nullptr;
  if (confirmation && confirmation->lost) return &confirmation->present;
  const auto leads_everywhere = [&](const Entrant* candidate) {
    return candidate != nullptr && std::ranges::all_of(strata, [&](const Stratum& stratum) {
             const auto same = std::ranges::find(stratum.entrants, candidate->name, &Entrant::name);
             return same != stratum.entrants.end() && same->decision <= Decision::equal && same->doubts.empty();
           });
  };
  for (const Stratum& stratum : strata) {
    if (leads_everywhere(stratum.chosen())) return stratum.chosen();
  }
  const std::vector<Entrant>& entrants = strata.front().entrants;
  const auto found = std::ranges::find_if(entrants, [&](const Entrant& entrant) { return leads_everywhere(&entrant); });
  return found == entrants.end() ? nullptr : &*found;
}

std::vector<int> Ranking::still_running() const {
  std::set<int> variants;
  const auto add_open = [&](const Contest& contest) {
    if (contest.decided || contest.one_sample) return;
    for (const Entrant& entrant : contest.entrants) {
      if (entrant.decision < Decision::worse) variants.insert(entrant.variant);
    }
  };
  for (const Stratum& stratum : strata) {
    if (stratum.depends_on_map) {
      std::ranges::for_each(stratum.by_map, add_open);
    } else {
      add_open(stratum);
    }
  }
  return {variants.begin(), variants.end()};
}

Ranking rank(const Results& results, const Runs& runs) {
  Ranking ranking = {terms_of(results), {.sequential = results.header.race.has_value()}, {}, {}, {}};
  if (ranking.columns.empty()) return ranking;
  const Summary summary(results, runs);
  const std::vector<std::string>& compared = ranking.criteria.keys;
  double pairs = 0;
  for (const std::vector<int>& variants : summary.differing_only_in(compared)) {
    Stratum& stratum = ranking.strata.emplace_back();
    stratum.label = results.label(variants.front(), compared);
    for (const int variant : variants) {
      pairs += static_cast<double>(stratum.entrants.size());
      stratum.entrants.push_back({variant, contender_name(results, variant, compared)});
    }
  }
  ranking.confidence.comparisons = std::max(pairs, 1.0);
  for (Stratum& stratum : ranking.strata) judge_stratum(results, summary, ranking, stratum);
  if (std::ranges::any_of(ranking.strata, &Stratum::depends_on_map)) ranking.depends_on.emplace_back("map");
  for (const std::string& key : results.keys) {
    if (!contains(compared, key) && winner_depends_on(results, ranking, key)) ranking.depends_on.push_back(key);
  }
  return ranking;
}

Ranking rank(const Results& results) {
  const RaceState race = results.header.race.value_or(RaceState());
  std::optional<int> present;
  for (int variant = 0; !race.present.empty() && variant < std::ssize(results.variants()); ++variant) {
    if (results.label(variant) == race.present) present = variant;
  }
  // A variant's runs have consecutive indexes, and the first is that of the first seed.
  std::vector<int> first_index(results.variants().size(), INT_MAX);
  for (const RunRecord& run : results.runs) first_index[run.variant] = std::min(first_index[run.variant], run.index);
  Runs ranked;
  Runs fresh;
  for (const RunRecord& run : results.runs) {
    const bool off_grid = run.variant == present && !race.present_competes;
    (off_grid || (race.seeds > 0 && run.index - first_index[run.variant] >= race.seeds) ? fresh : ranked)
        .push_back(&run);
  }
  Ranking ranking = rank(results, ranked);
  if (present && ranking.strata.size() == 1) confirm(results, fresh, *present, ranking);
  return ranking;
}

}  // namespace muster
