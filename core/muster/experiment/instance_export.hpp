#pragma once

#include <filesystem>

#include "muster/io/scenario/scenario_file.hpp"

namespace muster {

/// Writes into `folder` what another engine needs to run the scenario as muster does: the map, each unit's start and
/// slot, and the scenario itself, whose map file lies in `scenario_folder`. Slots are drawn as orders are served, so
/// this simulates the run.
void export_instance(const ScenarioFile& file, const std::filesystem::path& scenario_folder,
                     const std::filesystem::path& folder);

}  // namespace muster
