#pragma once

#include <string>
#include <vector>

#include "muster/simulation/scenario.hpp"

// Finds the unit types that a movement model is asked to move and cannot. Each line starts with a key's path. The
// scenario must have no other faults.
namespace muster {

std::vector<std::string> find_model_faults(const Scenario& scenario, const Methods& methods);
/// For units of one type under these tactics.
std::vector<std::string> find_model_faults(const UnitType& type, const Tactics& tactics, const Methods& methods);

}  // namespace muster
