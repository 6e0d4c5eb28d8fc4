#include "muster/lab/sweep/sweep.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <tuple>

#include "muster/base/error.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/output_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/lab/stats/statistics.hpp"
#include "muster/lab/sweep/merge.hpp"
#include "muster/lab/sweep/single_run.hpp"

namespace muster {
namespace {

/// Starts a worker's answer that is no run. A full disk is not the run's fault, and stops the sweep.
constexpr char kWriteFailed = '!';

Results begin_results(const SweepPlan& plan, const SweepOptions& options) {
  Results results = plan.outline();
  ResultHeader& header = results.header;
  const auto count = [](int number) { return Literal{std::to_string(number)}; };
  header.complete = false;
  if (plan.request().race) header.race.emplace();
  header.shard = options.shard;
  header.trace_every = options.trace.every;
  header.settings = {{"jobs", count(options.jobs)},
                     {"threads", count(options.execution.threads)},
                     {"instruction_set", {instruction_set(options.execution.simd), true}},
                     {"repeats", count(options.repeats)},
                     {"warmup", count(options.warmup)}};
  header.build = build_facts(options.version);
  header.machine = machine_facts();
  return results;
}

/// Why runs of `earlier` cannot stand in `now`; empty if they can.
std::string_view obstacle_to_resuming(const Results& earlier, const Results& now) {
  if (earlier.header.race.has_value() != now.header.race.has_value())
    return earlier.header.race ? "it began as `muster race`" : "it began as `muster sweep`";
  if (earlier.header.fingerprint != now.header.fingerprint || earlier.keys != now.keys) {
    return "the scenario, a map, the varied values or the seeds have changed since it began";
  }
  if (!same_plugins(earlier.header, now.header))
    return "it began with another --plugin, or another build of it or of its modules";
  if (earlier.header.shard != now.header.shard) return "it holds another --shard";
  if (earlier.header.trace_every != now.header.trace_every) return "it began with another --trace or --trace-every";
  if (fact_named(earlier.header.settings, "repeats") != fact_named(now.header.settings, "repeats")) {
    return "it began with another --repeats";
  }
  return "";
}

}  // namespace

SweepRunner::SweepRunner(const SweepPlan& plan, const SweepOptions& options, ResultFolder& folder)
    : plan_(plan), options_(options), folder_(folder), results_(begin_results(plan, options)), done_(plan.runs()) {
  std::vector<Results> attempts = folder_.earlier_results();
  for (Results& earlier : attempts) adopt(earlier);
  results_.header.complete = std::ssize(results_.runs) == options_.shard.size(plan_.runs());
  if (!results_.runs.empty()) join_circumstances(attempts.front().header);
}

bool SweepRunner::perform(const std::vector<int>& runs, const std::function<bool()>& goes_on) {
  for (std::size_t turn = 0; options_.trace.every > 0 && turn < runs.size(); ++turn)
    folder_.check_room_for_trace(plan_.blank_record(runs[turn]).id);
  if (!pool_) {
    guard_.emplace();
    folder_.begin(results_);
    pool_.emplace(std::min(options_.jobs, options_.shard.size(plan_.runs()) * options_.repeats),
                  [this](WorkerPool::Task task) { return work(task); });
  }
  if (options_.delegate && goes_on()) delegate(runs);
  Turns turns = {runs};
  while (!options_.delegate && !InterruptGuard::interrupted() && !given_up_) {
    const bool starts_more = goes_on();
    while (starts_more && pool_->has_room()) {
      const std::optional<WorkerPool::Task> task = next_task(turns);
      if (!task) break;
      pool_->start(*task, options_.timeout.value_or(INFINITY) * 1000 * (task->repeat == 0 ? 1 + options_.warmup : 1));
    }
    if (pool_->busy() == 0) break;
    folder_.sync_when_due();
    for (const WorkerPool::Outcome& outcome : pool_->wait()) take(outcome);
  }
  return std::ranges::all_of(runs, [&](int run) { return done_[run]; });
}

void SweepRunner::delegate(std::vector<int> runs) {
  std::erase_if(runs, [&](int run) { return done_[run]; });
  if (runs.empty()) return;
  ResultHeader& header = results_.header;
  for (const std::filesystem::path& folder : options_.delegate(runs)) {
    const Results part = read_results(folder);
    if (part.header.fingerprint != header.fingerprint || !same_plugins(part.header, header))
      throw InputError(
          fmt::format("{}: holds runs of another plan; use one release of muster everywhere", folder.string()));
    if (results_.runs.empty())
      std::tie(header.settings, header.build, header.machine) =
          std::tie(part.header.settings, part.header.build, part.header.machine);
    if (part.header.machine != header.machine) mark_mixed(header.machine);
    for (const RunRecord& run : part.runs) {
      if (!contains(runs, run.index) || done_[run.index]) continue;
      done_[run.index] = true;
      results_.adopt(run, part);
      copy_trace(folder, run, folder_.traces() / plan_.blank_record(run.index).id);
      folder_.record(results_, results_.runs.back());
    }
  }
}

Results SweepRunner::finish(bool complete) {
  pool_.reset();
  std::ranges::sort(results_.runs, {}, &RunRecord::index);
  results_.header.complete = complete;
  folder_.finish(results_);
  return std::move(results_);
}

/// Failed runs are left out, to be tried again.
void SweepRunner::adopt(Results& earlier) {
  if (const std::string_view obstacle = obstacle_to_resuming(earlier, results_); !obstacle.empty()) {
    throw InputError(fmt::format("{}: cannot be resumed: {}; restore that, or start afresh with --force",
                                 folder_.path().string(), obstacle));
  }
  earlier.shorten_varied_paths();
  if (const auto absent = results_.metrics_absent_from(earlier); !absent.empty()) {
    options_.warn(fmt::format("the earlier runs have no value for {}", joined(absent)));
  }
  for (const RunRecord& run : earlier.runs) {
    if (!run.ok() || run.index >= plan_.runs() || done_[run.index]) continue;
    done_[run.index] = true;
    results_.adopt(run, earlier);
  }
}

/// The header must be true of the earlier runs too.
void SweepRunner::join_circumstances(const ResultHeader& earlier) {
  ResultHeader& header = results_.header;
  if (header.complete) {
    std::tie(header.settings, header.build, header.machine) =
        std::tie(earlier.settings, earlier.build, earlier.machine);
    return;
  }
  if (earlier.build != header.build) options_.warn("the earlier runs were made by another build of muster");
  if (earlier.machine != header.machine) {
    options_.warn("the earlier runs were timed on another machine, or with other settings");
    mark_mixed(header.machine);
  }
  if (mix_settings(header, earlier))
    options_.warn("the earlier runs were timed with other settings; compare times with care");
}

/// One seed's variants are each run once before any is repeated.
std::optional<WorkerPool::Task> SweepRunner::next_task(Turns& turns) const {
  const std::span<const int> runs = turns.runs;
  while (turns.round_begin < runs.size()) {
    if (turns.next < runs.size() && runs[turns.next] % plan_.seeds() == runs[turns.round_begin] % plan_.seeds()) {
      const int run = runs[turns.next++];
      if (!done_[run]) return WorkerPool::Task{run, turns.repeat};
      continue;
    }
    turns.repeat = (turns.repeat + 1) % options_.repeats;
    if (turns.repeat == 0) turns.round_begin = turns.next;
    turns.next = turns.round_begin;
  }
  return {};
}

std::string SweepRunner::work(WorkerPool::Task task) const {
  const bool first = task.repeat == 0;
  for (int i = 0; first && i < options_.warmup; ++i) perform_run(plan_, task.run, options_.execution);
  const TraceOptions trace = first ? options_.trace : TraceOptions();
  try {
    return flat_json(run_json(
        results_, perform_run(plan_, task.run, options_.execution, trace, folder_.traces(), options_.tick_progress)));
  } catch (const WriteError& error) {
    return kWriteFailed + printable_line(error.what());
  }
}

RunRecord SweepRunner::record_of(const WorkerPool::Outcome& outcome) {
  if (outcome.text.starts_with(kWriteFailed)) throw WriteError(outcome.text.substr(1));
  if (outcome.ending == WorkerPool::Ending::answered) return parse_run(outcome.text, results_);
  RunRecord run = plan_.blank_record(outcome.task.run);
  const bool late = outcome.ending == WorkerPool::Ending::timed_out;
  run.status = late ? RunStatus::timeout : RunStatus::failed;
  run.error = late ? fmt::format("timed out after {} s; --timeout sets the limit", *options_.timeout) : outcome.text;
  return run;
}

void SweepRunner::take(const WorkerPool::Outcome& outcome) {
  const int index = outcome.task.run;
  if (done_[index] || (outcome.ending == WorkerPool::Ending::died && InterruptGuard::interrupted())) return;
  RunRecord run = record_of(outcome);
  run.variant = index / plan_.seeds();
  run.jobs_beside = outcome.beside;
  if (run.ok() && options_.repeats > 1) {
    std::vector<RunRecord>& repeats = unjoined_[index];
    repeats.insert(outcome.task.repeat == 0 ? repeats.begin() : repeats.end(), std::move(run));
    if (std::ssize(repeats) < options_.repeats) return;
    run = join_repeats(std::move(repeats), results_.columns);
  }
  unjoined_.erase(index);
  done_[index] = true;
  given_up_ = given_up_ || (options_.fail_fast && !run.ok());
  folder_.record(results_, run);
  results_.runs.push_back(std::move(run));
}

Results run_sweep(const SweepPlan& plan, const SweepOptions& options, ResultFolder& folder) {
  std::vector<int> runs = options.only;
  for (int turn = options.shard.begin(plan.runs()); options.only.empty() && turn < options.shard.end(plan.runs());
       ++turn)
    runs.push_back(plan.run_in_turn(turn));
  SweepRunner runner(plan, options, folder);
  runner.results().runs.reserve(runs.size());
  return runner.finish(runner.perform(runs, [&] {
    options.progress(static_cast<int>(runner.results().runs.size()), static_cast<int>(runs.size()));
    return true;
  }));
}

RunRecord join_repeats(std::vector<RunRecord> repeats, const std::vector<Column>& columns) {
  for (RunRecord& repeat : repeats) {
    if (!repeat.ok()) return std::move(repeat);
  }
  RunRecord run = repeats.front();
  run.numbers.resize(columns.size(), NAN);
  run.timings.clear();
  for (int column = 0; column < std::ssize(columns); ++column) {
    if (columns[column].name == "trace_ms") continue;  // Only the first repeat is traced.
    for (const RunRecord& repeat : repeats) {
      run.jobs_beside = std::max(run.jobs_beside, repeat.jobs_beside);
      if (columns[column].measured()) {
        run.timings[column].push_back(repeat.number(column));
      } else if (repeat.value(column) != run.value(column)) {
        run.status = RunStatus::failed;
        run.error = fmt::format("not repeatable: {} was {}, then {}", columns[column].name, run.value(column).text,
                                repeat.value(column).text);
      }
    }
    if (columns[column].measured()) run.numbers[column] = spread_of(run.timings[column]).median;
  }
  return run;
}

}  // namespace muster
