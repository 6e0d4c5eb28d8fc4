#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "muster/lab/stats/contrast.hpp"
#include "muster/lab/stats/summary.hpp"

namespace muster {

enum class Grade : std::uint8_t { best, as_good, untested, worse, ineligible };

/// A variant's place among its rivals.
struct Standing {
  int variant = 0;
  std::string name;  ///< Its values of the compared keys.
  Grade grade = Grade::ineligible;
  std::vector<std::string> reasons = {};  ///< Why it is not eligible, each with its remedy if there is one.
  int unfinished = 0;                     ///< Runs that failed, never settled, or lack the ranked metric.
  std::vector<double> means = {};         ///< Like `contrasts`, for each of Ranking::columns.
  std::vector<Contrast> contrasts = {};   ///< Against the first of its stratum.

  bool eligible() const { return reasons.empty(); }
};

enum class Ruling : std::uint8_t { winner, tie, untested, unopposed, none_eligible };

/// The variants that agree in every key that is varied but not compared.
struct Stratum {
  std::string label;                     ///< Such as "groups.army.count=50".
  std::vector<Standing> standings = {};  ///< The eligible best first, then the others.
  std::vector<Scale> scales = {};        ///< For each of Ranking::columns.
  Ruling ruling = Ruling::none_eligible;
};

/// The one verdict on a sweep, which every table, file and report shows.
struct Ranking {
  Criteria criteria;         ///< With its defaults filled in.
  std::vector<int> columns;  ///< The ranked metric, the required ones, then the headline ones. Empty without the first.
  double comparisons = 1;  ///< Pairs of rivals in all strata: the best is picked after the fact, so all of them count.
  std::vector<Stratum> strata;
  std::vector<std::string> depends_on;  ///< Keys for whose values no one contender is always among the best.
};

Ranking rank(const Results& results, const Summary& summary);

/// The few metrics that tell the compared values apart.
std::vector<std::string> headline_metrics(const Results& results);

/// Checks the names in `criteria` against the keys and metrics of `results`, and makes it theirs. Throws InputError.
void set_criteria(Results& results, Criteria criteria);

}  // namespace muster
