#pragma once

#include <filesystem>

#include "muster/io/results/results.hpp"

namespace muster {

/// Writes summary.csv, summary.json, summary.md and, if variants compete, comparisons.csv.
void write_summaries(const Results& results, const std::filesystem::path& folder);

}  // namespace muster
