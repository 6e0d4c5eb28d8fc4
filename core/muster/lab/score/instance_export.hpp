#pragma once

#include <array>
#include <filesystem>

#include "muster/io/scenario/scenario_file.hpp"

namespace muster {

inline constexpr std::array kInstanceFiles = {"instance.json", "map.csv", "map_changes.csv", "units.csv",
                                              "assignments.csv"};

/// Writes into `folder` what another engine needs to run the scenario as muster does: the map, each unit's start and
/// slot, and its `standalone` text. Slots are drawn as orders are served, so
/// this simulates the run.
void export_instance(const ScenarioFile& file, const std::string& standalone, const std::filesystem::path& folder);

}  // namespace muster
