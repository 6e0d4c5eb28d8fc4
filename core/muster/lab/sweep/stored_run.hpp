#pragma once

#include <string>

#include "muster/io/results/results.hpp"
#include "muster/io/scenario/scenario_file.hpp"

// A run of a result folder, to be repeated. Both throw InputError, naming `folder`.
namespace muster {

const RunRecord& run_named(const Results& results, const std::string& id, const std::string& folder);

/// With all that its seed drew.
ScenarioFile scenario_of_run(const Results& results, const RunRecord& run, const std::string& folder,
                             std::shared_ptr<const Registry> registry, MapLibrary& maps);

}  // namespace muster
