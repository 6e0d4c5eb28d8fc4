#pragma once

#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// Where the candidate's runs came from, so that a command can repeat one.
struct RerunSource {
  std::string program = "muster";
  std::vector<std::string> scenarios;  ///< As `muster run` takes them, in the order of the results' scenarios.
  std::vector<std::string> flags;      ///< Such as each --set of the sweep.
};

/// A shell command that repeats `run` with a trace; empty if no scenario is known.
std::string rerun_command(const Results& results, const RunRecord& run, const RerunSource& source);

}  // namespace muster
