#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "muster/io/logs/unit_table.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {

/// Marks the folder of an exported instance, and holds its scenario.
constexpr std::string_view kInstanceFile = "instance.json";

/// What is known of a run beside its positions.
struct LogContext {
  Scenario scenario;  ///< Its map is empty if none is known.
  bool own_trace = false;
  bool has_scenario = false;  ///< Whether `dt` and `seed` are known, and no defaults.
  std::vector<std::pair<std::string, Literal>> params;
  std::vector<ListedUnit> units;
  std::vector<Plan> plans;  ///< Their units are indexes of `units`.
  std::vector<TerrainChange> terrain_changes;
  Warnings warnings;
};

/// Reads what muster itself wrote beside a log: the rest of a trace, or an exported instance.
class ContextFinder {
 public:
  /// For any other log, the context is blank. Throws InputError.
  LogContext beside(const std::filesystem::path& log);

 private:
  void recall_run(const std::filesystem::path& trace, LogContext& context);

  MapLibrary maps_;
  std::map<std::filesystem::path, Results> results_;
};

}  // namespace muster
