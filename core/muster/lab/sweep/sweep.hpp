#pragma once

#include <functional>
#include <optional>

#include "muster/base/executor.hpp"
#include "muster/io/results/trace_writer.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/lab/sweep/result_folder.hpp"
#include "muster/lab/sweep/single_run.hpp"
#include "muster/lab/sweep/sweep_plan.hpp"
#include "muster/platform/worker_pool.hpp"

namespace muster {

/// How a plan is run. Only `shard` and `only` bear on which deterministic values come out.
struct SweepOptions {
  std::string version;
  int jobs = 1;
  Execution execution;
  int repeats = 1;
  int warmup = 0;
  std::optional<double> timeout;  ///< Seconds for one simulation.
  bool fail_fast = false;
  Shard shard;
  std::vector<int> only;  ///< In place of a shard, these runs.
  /// If set, it has runs done elsewhere, and returns the result folders that hold them.
  std::function<std::vector<std::filesystem::path>(const std::vector<int>&)> delegate = {};
  TraceOptions trace;
  std::function<void(int done, int total)> progress = [](int, int) {};
  TickProgress tick_progress = {};  ///< Called in the worker's process.
  std::function<void(const std::string&)> warn = [](const std::string&) {};
};

/// Does runs of a plan and journals them. The arguments must outlive it.
class SweepRunner {
 public:
  /// Takes over the runs that the folder holds. Throws InputError if they are of another plan.
  SweepRunner(const SweepPlan& plan, const SweepOptions& options, ResultFolder& folder);

  /// Does those of `runs` that are not done, in their order; whether all now are. `goes_on` is called often, and no
  /// run starts once it says no.
  bool perform(const std::vector<int>& runs, const std::function<bool()>& goes_on);
  Results& results() { return results_; }
  /// Writes the folder's files.
  Results finish(bool complete);

 private:
  struct Turns {
    std::span<const int> runs;
    std::size_t round_begin = 0;
    std::size_t next = 0;
    int repeat = 0;
  };

  void adopt(Results& earlier);
  void delegate(std::vector<int> runs);
  void join_circumstances(const ResultHeader& earlier);
  std::optional<WorkerPool::Task> next_task(Turns& turns) const;
  std::string work(WorkerPool::Task task) const;
  RunRecord record_of(const WorkerPool::Outcome& outcome);
  void take(const WorkerPool::Outcome& outcome);

  const SweepPlan& plan_;
  const SweepOptions& options_;
  ResultFolder& folder_;
  Results results_;
  std::vector<bool> done_;
  std::map<int, std::vector<RunRecord>> unjoined_;
  bool given_up_ = false;
  std::optional<InterruptGuard> guard_;
  std::optional<WorkerPool> pool_;
};

/// Does the runs that the folder lacks, and writes its files. Ctrl-C and `fail_fast` leave the results incomplete.
Results run_sweep(const SweepPlan& plan, const SweepOptions& options, ResultFolder& folder);

/// Joins the repeats of one run: measured metrics become medians, and any other difference is a failure.
RunRecord join_repeats(std::vector<RunRecord> repeats, const std::vector<Column>& columns);

}  // namespace muster
