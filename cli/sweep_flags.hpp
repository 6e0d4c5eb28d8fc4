#pragma once

#include "command.hpp"
#include "muster/lab/sweep/race.hpp"
#include "muster/lab/verdict/sweep_report.hpp"

// What `run`, `sweep` and their kin have in common.
namespace muster::cli {

/// What to rank by.
struct CriteriaFlags {
  std::string compare;
  std::string minimize;
  std::string maximize;
  std::vector<std::string> require;
  std::vector<std::string> require_each;
  std::string margin;
  bool allow_violations = false;

  std::vector<Option> options();
  bool any() const {
    return !compare.empty() || !minimize.empty() || !maximize.empty() || !require.empty() || !require_each.empty() ||
           !margin.empty() || allow_violations;
  }
  /// `criteria` with what the flags change. Throws InputError.
  Criteria over(Criteria criteria) const;
};

/// What to simulate.
struct PlanFlags {
  std::vector<std::string> scenarios;
  std::vector<std::string> set;
  std::vector<std::string> vary;
  std::vector<std::string> zip;
  std::vector<std::string> contenders;
  std::optional<int> seeds;
  PluginOptions plugins;

  Option set_option();
  /// --set, and those that make a sweep.
  std::vector<Option> options();
  SweepRequest request() const;
};

/// How to run it, and where the results go.
struct RunFlags {
  std::string out;
  bool force = false;
  bool resume = false;
  bool quiet = false;
  bool json = false;
  bool scalar = false;
  bool trace = false;
  std::optional<int> trace_every;
  std::vector<std::string> show;
  SweepOptions sweep;
  RaceOptions race;

  std::vector<Option> options();
};

/// What a sweep or a race is of.
struct ContestFlags {
  PlanFlags plan;
  CriteriaFlags criteria;
  std::string units;

  std::vector<Option> options();
  SweepRequest request() const;
};

/// "2%" or "0.02". Both throw InputError, starting with `flag`.
double parse_share(std::string_view flag, std::string_view text);
/// "90", "90s", "5m" or "1h".
double parse_seconds(std::string_view flag, std::string_view text);

Option quiet_option(bool& quiet);

void append(std::vector<Option>& options, const std::vector<Option>& more);

/// Runs the plan into its folder and prints the outcome.
Exit execute(const SweepPlan& plan, const RunFlags& flags);

/// Says where the results are.
void note_folder(const ResultFolder& folder, bool quiet);
/// Prints the tables of finished results, unless `quiet`, and then their warnings, unmet expectations and failures.
Exit present(const Results& results, ReportOptions options, bool single_run, bool quiet = false);

}  // namespace muster::cli
