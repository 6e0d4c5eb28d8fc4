#pragma once

#include <string>
#include <vector>

#include "muster/lab/verdict/sweep_report.hpp"

namespace muster {

/// One line for each reason to distrust the times that were asked for, with its remedy.
std::vector<std::string> timing_warnings(const Results& results, const ReportOptions& options);

/// One line for each varied key that changed nothing but times, everywhere or with some values of the other keys.
std::vector<std::string> idle_key_warnings(const Results& results);

/// One line for each of the first few variants that met their expectations on no seed.
std::vector<std::string> unmet_warnings(const Results& results);

}  // namespace muster
