#pragma once

#include <optional>
#include <string>
#include <vector>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/scenario/key_path.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/io/scenario/scenario_source.hpp"
#include "muster/io/scenario/sweep_block.hpp"
#include "muster/io/text/literal.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {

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
  std::vector<Expectation> expect;
  SweepBlock sweep;
  std::shared_ptr<const Json> given;         ///< The keys that were written or set, in their canonical spelling.
  std::shared_ptr<const Registry> registry;  ///< Its source's.
};

/// Applies the settings, reads every key and loads the map. Throws one InputError with all the faults.
ScenarioFile read_scenario(const ScenarioSource& source, const std::vector<Setting>& settings, MapLibrary& maps);

/// The same from memory, with no settings. The map is not loaded, so no file is opened.
ScenarioFile parse_scenario(std::string_view text, std::string_view name);

/// A scenario with every default filled in. A map file is named as found from `folder`, or as written if that is empty.
std::string resolved_scenario(ScenarioFile file, const std::filesystem::path& folder);

/// The text that a plan's fingerprint hashes. Keys added since the first release are in it only where they are given.
std::string scenario_identity(ScenarioFile file);

/// The value of a key that was written or set.
Literal given_value(const ScenarioFile& file, std::string_view key);

std::string scenario_schema(std::shared_ptr<const Registry> registry = {});
/// The entries point into the registry.
std::vector<KeyEntry> scenario_keys(std::shared_ptr<const Registry> registry = {});

}  // namespace muster
