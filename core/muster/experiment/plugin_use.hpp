#pragma once

#include <vector>

#include "muster/experiment/sweep_plan.hpp"

namespace muster {

/// The loaded plug-ins that no run of the plan chooses.
std::vector<PluginIdentity> unused_plugins(const SweepPlan& plan);

}  // namespace muster
