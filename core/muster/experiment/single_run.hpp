#pragma once

#include <filesystem>

#include "muster/base/executor.hpp"
#include "muster/experiment/sweep_plan.hpp"
#include "muster/io/results/trace_options.hpp"

namespace muster {

/// Simulates one run of a plan and checks its expectations. A fault becomes the record's status; nothing is thrown.
/// A trace goes into a folder of the run's name under `traces`.
RunRecord perform_run(const SweepPlan& plan, int run, Execution execution, TraceOptions trace = {},
                      const std::filesystem::path& traces = {});

/// Sets the run's simulation up without running it. Throws InputError if its units cannot be placed.
void try_spawning(const SweepPlan& plan, int run);

}  // namespace muster
