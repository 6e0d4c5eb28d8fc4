#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/lab/gate/differences.hpp"
#include "muster/lab/gate/gate_rules.hpp"

namespace muster {

/// Where the candidate's runs came from, so that a command can repeat one.
struct RerunSource {
  std::string program = "muster";
  std::vector<std::string> scenarios;  ///< As `muster run` takes them, in the order of the results' scenarios.
  std::vector<std::string> flags;      ///< Such as each --set of the sweep.
  std::string folder = {};             ///< Of its results, if they are kept.
};

/// A shell command that repeats `run` with a trace; empty if no scenario is known.
std::string rerun_command(const Results& results, const RunRecord& run, const RerunSource& source);
/// And one that says where it lost its time.
std::string explain_command(const Results& results, const RunRecord& run, const RerunSource& source);

struct GateOptions {
  std::vector<GateRule> rules;  ///< Laid over the defaults.
  bool interleaved = false;     ///< Whether the n-th repeats of both sides were timed next to each other.
  bool times = true;
  bool across_machines = false;
  double risk = 0.01;                     ///< Of calling any metric worse by chance alone.
  double large = 0.15;                    ///< The regression that must be ruled out.
  std::vector<std::string> allowed = {};  ///< Keys that define the task and may differ, with those under them.
  bool strict = false;  ///< For refactorings: every hash must be equal, and no repeatable metric is excused by a test.
  RerunSource rerun = {};
};

enum class Verdict : std::uint8_t { same, tolerated, within_noise, better, worse, untested, inconclusive };

/// One metric of one variant, as means over its seeds.
struct GateCheck {
  std::string variant;
  std::string metric;
  double baseline = NAN;
  double candidate = NAN;
  double change = NAN;  ///< As a share of the baseline.
  double margin = NAN;  ///< Of `change`, if it was tested.
  Tolerance tolerance = {};
  Verdict verdict = Verdict::same;
  std::string detail = {};
  std::string worst_run = {};  ///< The candidate's run that is farthest beyond the tolerance, or nearest to it.
  double seeds_needed = NAN;   ///< To see a change of the tolerated size, if that is more than there are.
  double seconds = 0;          ///< An equal share of the time that the candidate's runs of the variant took.
};

struct GateOutcome {
  int compared_runs = 0;
  std::vector<std::string> problems;  ///< Missing runs and metrics, failed runs, nothing to compare.
  std::vector<GateCheck> checks;
  std::vector<Difference> differences;  ///< One that is allowed does not count as defining the task.
  bool too_few_seeds = false;           ///< To test a metric that has changed.
  std::vector<std::string> notes;
  std::string worst_run;  ///< If the gate failed on a run of the candidate.
  std::string rerun;      ///< The command that repeats it with a trace.
  std::string explain;

  std::size_t count(Verdict verdict) const;
  bool task_differs() const;
  /// A different task may be the cause of whatever looks worse.
  bool failed() const { return !problems.empty() || (count(Verdict::worse) > 0 && !task_differs()); }
  bool passed() const { return !failed() && !task_differs() && count(Verdict::inconclusive) == 0; }
};

/// Matches runs by their varied values and seed. Throws InputError for a rule that names no metric.
GateOutcome gate(const Results& baseline, const Results& candidate, const GateOptions& options);

struct GateFormat {
  std::string_view name;
  std::string_view file;
  std::string (*write)(const GateOutcome&);
};

/// For people, Markdown, JUnit XML and JSON.
const std::array<GateFormat, 4>& gate_formats();

}  // namespace muster
