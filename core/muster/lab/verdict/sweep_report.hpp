#pragma once

#include <string>
#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/io/text/report.hpp"

namespace muster {

struct ReportOptions {
  std::vector<std::string> metrics = {};  ///< Empty for a few headline ones.
  std::size_t most_variants = 40;
  TextStyle style = {};
};

/// The columns of the metrics that are asked for, or else of the ranked, the required and the headline ones.
std::vector<int> shown_columns(const Results& results, const ReportOptions& options);

/// The verdict and the ranking; for a sweep, also the means with their intervals.
Report sweep_report(const Results& results, const ReportOptions& options);

/// The metrics of a single run.
Report run_report(const Results& results, const ReportOptions& options);

}  // namespace muster
