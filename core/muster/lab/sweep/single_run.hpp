#pragma once

#include <filesystem>
#include <functional>

#include "muster/base/executor.hpp"
#include "muster/io/results/trace_writer.hpp"
#include "muster/lab/sweep/sweep_plan.hpp"

namespace muster {

/// Told after each step of a run how many are done, and the most that there will be.
using TickProgress = std::function<void(int tick, int ticks)>;

/// Simulates one run of a plan and checks its expectations. A fault becomes the record's status; only WriteError is
/// thrown. A trace goes into a folder of the run's name under `traces`.
RunRecord perform_run(const SweepPlan& plan, int run, Execution execution, TraceOptions trace = {},
                      const std::filesystem::path& traces = {}, const TickProgress& progress = {});

/// Sets the run's simulation up without running it. Throws InputError if its units cannot be placed.
void try_spawning(const SweepPlan& plan, int run);

}  // namespace muster
