#pragma once

#include <string>
#include <vector>

#include "muster/lab/verdict/ranking.hpp"

namespace muster {

/// The answer in a few sentences: what to ship, by how much it leads and what it costs; or else what is still open.
std::vector<std::string> verdict_lines(const Results& results, const Ranking& ranking);
/// The same for one stratum.
std::vector<std::string> verdict_lines(const Results& results, const Ranking& ranking, const Stratum& stratum);

/// How the ratios and intervals were found.
std::string verdict_method(const Ranking& ranking);

}  // namespace muster
