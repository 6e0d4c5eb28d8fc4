#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/scenario/scenario_source.hpp"

namespace muster::cli {

/// The scenario files that came with this program, in a checkout or installed, by name.
std::vector<std::filesystem::path> bundled_scenarios();

/// The one of this name, in any case and with any separators.
std::optional<std::filesystem::path> bundled_scenario(const std::string& name);

/// A file, or if there is none of that name, a bundled scenario. Throws InputError.
ScenarioSource find_scenario(const std::string& name);

}  // namespace muster::cli
