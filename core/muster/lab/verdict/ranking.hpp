#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "muster/lab/stats/summary.hpp"
#include "muster/lab/verdict/terms.hpp"

namespace muster {

/// `equal` is shown to be within the margin of the first, and `worse` is shown to trail another.
enum class Decision : std::uint8_t { best, equal, undecided, worse, ineligible };
std::string_view name_of(Decision decision);

/// A variant's place among its rivals.
struct Entrant {
  int variant = 0;
  std::string name;  ///< Its values of the compared keys.
  Decision decision = Decision::undecided;
  std::vector<std::string> reasons = {};  ///< Why it is not eligible, each with its remedy if there is one.
  std::vector<std::string> doubts = {};   ///< What noise leaves open about that, each to follow "whether it".
  int seeds = 0;
  int unfinished = 0;                    ///< Runs that failed, never settled, or lack the ranked metric.
  double over_bound = NAN;               ///< The geometric mean of settle_time over settle_bound.
  std::vector<double> means = {};        ///< Like `contrasts`, for each of Terms::columns.
  std::vector<Contrast> contrasts = {};  ///< Against the first of its contest.

  bool eligible() const { return reasons.empty(); }
};

/// Rivals on the same seeds.
struct Contest {
  std::string label;
  std::vector<Entrant> entrants = {};      ///< The eligible best first, then the others.
  std::optional<std::size_t> choice = {};  ///< The best, or one that is equal to it and cheaper.
  bool decided = false;
  bool one_sample = false;  ///< There are several seeds, but they change nothing.

  const Entrant* chosen() const { return choice ? &entrants[*choice] : nullptr; }
  std::size_t count(Decision decision) const;
  const Entrant* find(int variant) const;
};

/// The variants that agree in every key that is varied but not compared, such as "groups.army.count=50".
struct Stratum : Contest {
  std::vector<Scale> scales = {};    ///< For each of Terms::columns.
  std::vector<Contest> by_map = {};  ///< Labelled with the map.
  bool depends_on_map = false;       ///< Every contender is beaten on some map. Then none is chosen.
};

/// A tuner's choice against the user's present settings, on seeds that had no part in choosing it.
struct Confirmation {
  Entrant present;
  Contrast gain;  ///< Of the choice over the present settings.
  bool finished = false;
  bool lost = false;
};

/// The one verdict on a sweep or a race, which every table, file and report shows.
struct Ranking : Terms {
  Confidence confidence;  ///< For all pairs of rivals, since the best is picked after the fact.
  std::vector<Stratum> strata;
  std::vector<std::string> depends_on;  ///< Keys, or "map", for whose values no one contender is always among the best.
  std::optional<Confirmation> confirmation;

  bool decided() const;
  /// The contender to ship whatever the other keys are; null if there is none, or it is not yet known.
  const Entrant* choice() const;
  /// The variants of which more seeds would help to decide.
  std::vector<int> still_running() const;
};

Ranking rank(const Results& results);
/// By some of the runs.
Ranking rank(const Results& results, const std::vector<const RunRecord*>& runs);

}  // namespace muster
