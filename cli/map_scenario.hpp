#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "command.hpp"
#include "muster/io/scenario/key_path.hpp"
#include "muster/io/scenario/scenario_source.hpp"

namespace muster::cli {

/// Random orders on the maps in these files and folders, which it names as seen from `folder`. The settings say how
/// maps are read. A file in a folder that cannot be read is passed over with a warning. Throws InputError.
ScenarioSource scenario_for_maps(const std::vector<std::string>& arguments, const std::filesystem::path& folder,
                                 const std::vector<Setting>& settings);

/// The scenarios of these names, or one of random orders if they name maps. Throws InputError.
std::vector<ScenarioSource> scenarios_named(const std::vector<std::string>& arguments,
                                            const std::vector<Setting>& settings);

Option units_option(std::string& units);
/// What --units stands for; nothing if it is empty. Throws InputError.
std::vector<Setting> settings_for_units(const std::string& units);

}  // namespace muster::cli
