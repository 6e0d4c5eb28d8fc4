#pragma once

#include <string>
#include <vector>

#include "muster/experiment/report.hpp"
#include "muster/io/results/results.hpp"

namespace muster {

struct ReportOptions {
  std::vector<std::string> metrics = {};  ///< Empty for a few headline ones.
  std::size_t most_variants = 40;
};

/// Means with their intervals, and for each metric who wins, by how much, and whether beyond noise.
Report sweep_report(const Results& results, const ReportOptions& options);

/// The metrics of a single run.
Report run_report(const Results& results, const ReportOptions& options);

/// One line for each reason to distrust the times that the report shows, with its remedy.
std::vector<std::string> timing_warnings(const Results& results, const ReportOptions& options);

}  // namespace muster
