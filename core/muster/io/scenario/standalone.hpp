#pragma once

#include <string>
#include <vector>

#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/short_paths.hpp"

// Scenarios that need no other file and name no absolute path, as results, plans and instances hold them.
namespace muster {

/// Adds a copy of each file that a seed of the scenario may read, unless it is there. Throws InputError.
void add_map_copies(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps,
                    std::vector<MapCopy>& copies);

/// The scenario's keys with these copies in place of any that they had.
Json with_map_copies(Json document, std::vector<MapCopy> copies, const ShortPaths& shortened);

/// With every default filled in.
std::string standalone_scenario(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps);

}  // namespace muster
