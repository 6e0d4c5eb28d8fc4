#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/io/text/json_text.hpp"

namespace muster {

class MapLibrary;
struct ScenarioFile;

/// A scenario's `workload` block: what each seed draws.
struct Workload {
  std::vector<std::string> maps;
  int min_units = 24;
  int max_units = 200;
  std::optional<double> min_distance;
  std::optional<double> max_distance;
  int groups = 1;
  int orders = 1;
  std::string queries;
  std::optional<double> radius;
  std::optional<double> spacing;
  std::optional<int> room;
  std::string kind = "trip";
  double seconds = 180;
  std::optional<int> suite;

  friend bool operator==(const Workload&, const Workload&) = default;
};

void describe(KeyVisitor& keys, Workload& workload);

/// All that a draw knows of the units. Variants that agree in this and in their workload get the same draws.
struct GroupNeeds {
  double radius = 0;
  double spacing = 0;
  int room = 0;

  friend bool operator==(const GroupNeeds&, const GroupNeeds&) = default;
};

/// As the workload gives them, or else as its units need them.
GroupNeeds needs_of(const ScenarioFile& file);

/// Turns `document`, the keys of `file`, into a plain scenario with the map, groups, orders and tick limit of its
/// seed. Returns a JSON object that sums the draw up. A suite may leave another workload there.
/// Throws InputError, starting with a key's path.
std::string draw_workload(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps,
                          Json& document);

/// Those of `workload.maps` that no seed draws, for want of room.
std::vector<std::string> cramped_maps(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps);

}  // namespace muster
