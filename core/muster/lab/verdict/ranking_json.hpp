#pragma once

#include "muster/io/text/output_file.hpp"
#include "muster/lab/verdict/ranking.hpp"

namespace muster {

/// The members "verdict", "ranking" and "by_map" of summary.json.
void write_ranking(const Results& results, const Ranking& ranking, JsonFile& json);

}  // namespace muster
