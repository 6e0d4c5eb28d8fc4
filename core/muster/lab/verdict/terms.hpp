#pragma once

#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// The terms of a contest: who competes, by what, and at what price.
struct Terms {
  Criteria criteria;  ///< With its defaults filled in.
  /// The ranked metric, the required ones, the costs, then the headline ones. Empty without the first.
  std::vector<int> columns;
  std::vector<std::size_t> costs;    ///< Places in `columns` of what a choice is always said to cost.
  std::optional<std::size_t> price;  ///< Of the time that decides among equals.
  bool only_solvers = false;         ///< Whether all contenders move by the same rules.
  bool settles = true;               ///< Whether the units are meant to come to rest.
  bool suite = false;                ///< Then the families are its maps, and their mean decides whatever any one says.
};

Terms terms_of(const Results& results);

/// "hybrid + squared". A number or a flag says nothing without its key: "hybrid + spacing=2".
std::string contender_name(const Results& results, int variant, const std::vector<std::string>& compared);

/// The few metrics that tell the compared values apart.
std::vector<std::string> headline_metrics(const Results& results);

/// Checks the names in `criteria` against the keys and metrics of `results`, and makes it theirs. Throws InputError.
void set_criteria(Results& results, Criteria criteria);

}  // namespace muster
