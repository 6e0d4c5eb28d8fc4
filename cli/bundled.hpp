#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "muster/io/scenario/scenario_source.hpp"

namespace muster::cli {

/// The scenario files that came with this program, in a checkout or installed, by name.
std::vector<std::filesystem::path> bundled_scenarios();

/// A file, or if there is none of that name, a bundled scenario. Throws InputError.
ScenarioSource find_scenario(const std::string& name);

}  // namespace muster::cli
