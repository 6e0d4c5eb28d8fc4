#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "muster/io/results/criteria.hpp"
#include "muster/io/scenario/key_path.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/io/text/short_paths.hpp"
#include "muster/simulation/registry.hpp"

namespace muster {

constexpr int kResultFormat = 1;

/// A metric as a result file describes it, which may be by another release.
struct Column {
  std::string name;
  std::string unit = {};
  std::string help = {};
  std::string better = "lower";  ///< Or "higher" or "neither".

  /// This release's row for it, or a blank one.
  const Metric& row() const;
  bool has(unsigned traits) const { return (row().traits & traits) != 0; }
  bool is_time() const { return name.ends_with("_ms"); }
  bool measured() const { return is_time() || name.ends_with("_mb"); }
};

/// The metrics of a result row: those of `metric_table()`, then `run_ms`, `trace_ms` and `peak_memory_mb`.
const std::vector<Column>& run_metrics();

enum class RunStatus : std::uint8_t { ok, refused, failed, timeout };

std::string_view name_of(RunStatus status);
/// One that only a later release knows is a failure.
RunStatus status_named(std::string_view name);

struct RunRecord {
  int index = 0;  ///< The run's place in the whole plan.
  int variant = 0;
  std::string id;
  std::int64_t seed = 0;
  RunStatus status = RunStatus::ok;
  std::string error;  ///< Why it is not ok.
  int jobs_beside = 0;
  std::vector<std::string> warnings;
  std::vector<std::string> unmet;                    ///< Expectations.
  std::string drawn;                                 ///< What its workload drew, as a JSON object; empty without one.
  std::string map;                                   ///< The one that it drew.
  std::vector<std::pair<std::string, Vec2>> starts;  ///< For a scored log: where its first few units appear.

  std::vector<double> numbers;                 ///< By column; NaN if undefined or no number.
  std::map<int, Literal> words;                ///< By column: text, true and false.
  std::map<int, std::vector<double>> timings;  ///< By column: each repeat's value, if there were several.

  bool ok() const { return status == RunStatus::ok; }
  double number(int column) const { return column < std::ssize(numbers) ? numbers[column] : NAN; }
  Literal value(int column) const;
  void set_drawn(const Json& json);
  /// Fills its next columns.
  void append(const std::vector<MetricValue>& values);
};

/// Named values that are recorded and compared, but not interpreted.
using Facts = std::vector<std::pair<std::string, Literal>>;

/// The fact called `name`, or null.
Literal fact_named(const Facts& facts, std::string_view name);

/// Says in the facts of a machine that the times do not all come from it.
void mark_mixed(Facts& machine);
bool is_mixed(const Facts& machine);

/// One of `count` consecutive parts of a plan, numbered from 1.
struct Shard {
  int number = 1;
  int count = 1;

  friend bool operator==(Shard, Shard) = default;
  /// Its share of `total` runs is [begin, end), in the order of running.
  int begin(int total) const { return static_cast<int>(std::int64_t{total} * (number - 1) / count); }
  int end(int total) const { return static_cast<int>(std::int64_t{total} * number / count); }
  int size(int total) const { return end(total) - begin(total); }
};

/// The varied key that holds the name of a `--contender`, and is none of a scenario.
constexpr const char* kContenderKey = "contender";

/// How far a race got.
struct RaceState {
  int seeds = 0;                  ///< Runs of later seeds are not ranked, unless this is 0.
  std::string present;            ///< For a tuner: the label of the variant with the user's own settings.
  bool present_competes = false;  ///< Whether that is on the grid.
  int fresh_seeds = 0;            ///< Those after `seeds`, on which the choice meets the present settings.
};

/// What runs.json holds beside the runs.
struct ResultHeader {
  std::string name;
  bool complete = true;
  std::string fingerprint;  ///< Of the scenarios, maps, varied values and seeds.
  int planned_runs = 0;     ///< In all shards.
  Shard shard;
  std::string compared;  ///< The varied key whose values compete; may be empty.
  int trace_every = 0;
  Facts settings;
  Facts build;
  Facts machine;
  std::vector<std::pair<std::string, std::string>> scenarios;  ///< Name and resolved JSON.
  Facts plugins;         ///< The SHA-256 of each one's file, by name. No part of the fingerprint.
  Facts plugin_modules;  ///< One SHA-256 of the user's modules that each imports. Releases before 0.3 have none.
  Criteria criteria;     ///< `compared` is the first of its keys.
  std::optional<RaceState> race;
  bool draws_maps = false;
  std::map<std::string, std::set<std::string>> maps_by_file_name;

  void add_scenario(const std::string& scenario_name, const Json& scenario);
  /// The name of the map's file, or its path if two have one name.
  std::string map_label(const std::string& path) const;
};

/// As far as both record them.
bool same_plugins(const ResultHeader& a, const ResultHeader& b);
/// For runs that join those of `header`: each setting in which they differ becomes "mixed". Returns whether any does.
bool mix_settings(ResultHeader& header, const ResultHeader& other);

/// What a log shows, as traits of metrics, if its map and its assignment are known.
constexpr unsigned kFromFullLog = kFromPositions | kFromMap | kFromSlots | kFromAssignment;
/// Results that were scored from logs have only such metrics.
void mark_scored(ResultHeader& header);
bool is_scored(const ResultHeader& header);

/// A value for each varied key.
using Params = std::vector<Literal>;

class Results {
 public:
  ResultHeader header;
  std::vector<std::string> keys;
  std::vector<Column> columns;
  std::vector<RunRecord> runs;

  const std::vector<Params>& variants() const { return variants_; }
  /// The variant's number, which is the next one if it is new.
  int add_variant(Params params);
  void shorten_params(const ShortPaths& shortened);
  /// For results of releases before 0.3, which recorded varied paths in full.
  void shorten_varied_paths();

  std::optional<int> column_named(std::string_view name) const;
  /// Each once, without those that are absent.
  std::vector<int> columns_named(const std::vector<std::string>& names) const;
  /// Throws InputError, starting with `flag`, if there is no such metric.
  void check_metric(std::string_view flag, const std::string& name) const;
  /// Such as "formation.shape=star, dt=0.1", without the keys `except`.
  std::string label(int variant, const std::vector<std::string>& except = {}) const;
  /// Which of `header.scenarios` the run is of, and what to set in it to repeat the run.
  struct Recipe {
    std::size_t scenario = 0;  ///< Their number if it is not there.
    std::vector<Setting> settings;
  };
  Recipe recipe_of(const RunRecord& run) const;
  /// Adds a run of `origin`, which another release may have written. Metrics are matched by name: those that are new
  /// here become columns, and those that the run lacks have no value.
  void adopt(const RunRecord& run, const Results& origin);
  std::vector<std::string> metrics_absent_from(const Results& other) const;

 private:
  std::vector<Params> variants_;
  std::map<std::string, int> variant_numbers_;
};

}  // namespace muster
