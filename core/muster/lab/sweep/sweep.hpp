#pragma once

#include <functional>
#include <optional>

#include "muster/base/executor.hpp"
#include "muster/io/results/trace_writer.hpp"
#include "muster/lab/sweep/result_folder.hpp"
#include "muster/lab/sweep/single_run.hpp"
#include "muster/lab/sweep/sweep_plan.hpp"

namespace muster {

/// How a plan is run. Only `shard` bears on which deterministic values come out.
struct SweepOptions {
  std::string version;
  int jobs = 1;
  Execution execution;
  int repeats = 1;
  int warmup = 0;
  std::optional<double> timeout;  ///< Seconds for one simulation.
  bool fail_fast = false;
  Shard shard;
  TraceOptions trace;
  std::function<void(int done, int total)> progress = [](int, int) {};
  TickProgress tick_progress = {};  ///< Called in the worker's process.
  std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// Does the runs that the folder lacks, and writes its files. Ctrl-C and `fail_fast` leave the results incomplete.
/// Throws InputError if the folder holds runs of another plan.
Results run_sweep(const SweepPlan& plan, const SweepOptions& options, ResultFolder& folder);

/// Joins the repeats of one run: measured metrics become medians, and any other difference is a failure.
RunRecord join_repeats(std::vector<RunRecord> repeats, const std::vector<Column>& columns);

}  // namespace muster
