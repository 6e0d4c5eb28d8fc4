#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/navigation/terrain.hpp"
#include "muster/squads/plan.hpp"

// The tables that go with a log. Each function throws InputError, naming file, line and cause.
namespace muster {

struct ListedUnit {
  std::string name = {};  ///< Empty for a slot that is anyone's.
  std::string group = {};
  std::string type = {};
  std::optional<double> radius = {};
  std::optional<double> speed = {};
  std::optional<Vec2> slot = {};
};

/// A trace's units.csv, any table of units and their slots, or a bare list of points.
std::vector<ListedUnit> read_unit_table(const std::filesystem::path& path, bool second_axis_is_z = false);

/// A trace's assignments.csv and map_changes.csv.
std::vector<Plan> read_assignments(const std::filesystem::path& path);
std::vector<TerrainChange> read_map_changes(const std::filesystem::path& path);

}  // namespace muster
