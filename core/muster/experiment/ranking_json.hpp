#pragma once

#include "muster/experiment/ranking.hpp"
#include "muster/io/text/output_file.hpp"

namespace muster {

/// The members "verdict" and "ranking" of summary.json, each after a comma.
void write_ranking(const Results& results, const Ranking& ranking, OutputFile& json);

}  // namespace muster
