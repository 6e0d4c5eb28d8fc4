#pragma once

#include <optional>
#include <string>
#include <vector>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/scenario/key_path.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/io/scenario/scenario_source.hpp"
#include "muster/io/scenario/workload.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {

constexpr int kMaxSweepRuns = 1'000'000;

/// A scenario's `sweep` block, or the flags that stand for it.
struct SweepBlock {
  std::vector<Setting> vary;     ///< Each value is a list as after --vary.
  std::vector<std::string> zip;  ///< Each is a list of keys as after --zip.
  int seeds = 1;

  friend bool operator==(const SweepBlock&, const SweepBlock&) = default;
};

/// The block alone, since the other keys may make sense only with varied values. Throws InputError.
SweepBlock read_sweep_block(const ScenarioSource& source, const std::vector<Setting>& settings);

/// Bounds on one metric.
struct Expectation {
  std::string name;
  std::optional<double> min;
  std::optional<double> max;
};

/// All that a scenario file holds.
struct ScenarioFile {
  int format = kScenarioFormat;
  std::string schema;
  std::string description;
  Scenario scenario;
  MapSource map;
  std::vector<MapCopy> map_copies;
  std::vector<Expectation> expect;
  SweepBlock sweep;
  std::shared_ptr<const Json> given;         ///< The keys that were written or set, in their canonical spelling.
  std::shared_ptr<const Registry> registry;  ///< Its source's.
  Workload workload;
  std::string orders_file;
  /// If a workload has been drawn for this one, or an `orders_file` read into it: the file that has those keys.
  std::shared_ptr<const ScenarioFile> undrawn;
  std::string drawn;  ///< A JSON object that sums the draw up.

  const ScenarioFile& as_written() const { return undrawn ? *undrawn : *this; }
  bool has_workload() const { return find_path(*given, "workload") != nullptr; }
};

/// Applies the settings, reads every key, draws any workload, reads any `orders_file` and loads the map. Throws one
/// InputError with all the faults.
ScenarioFile read_scenario(const ScenarioSource& source, const std::vector<Setting>& settings, MapLibrary& maps);

/// The keys alone, with no map loaded and nothing drawn. A faulty key keeps its default.
ScenarioFile read_keys_only(const ScenarioSource& source, const std::vector<Setting>& settings);

/// A scenario from memory, with no settings. The map is not loaded, so no file is opened.
ScenarioFile parse_scenario(std::string_view text, std::string_view name);

/// A scenario with every default filled in.
Json resolved_scenario(ScenarioFile file);

/// The text that a plan's fingerprint hashes. Keys added since the first release are in it only where they are given.
std::string scenario_identity(ScenarioFile file);

/// The value of a key that was written or set.
Literal given_value(const ScenarioFile& file, std::string_view key);

std::string scenario_schema(std::shared_ptr<const Registry> registry = {});
/// The entries point into the registry.
std::vector<KeyEntry> scenario_keys(std::shared_ptr<const Registry> registry = {});

}  // namespace muster
