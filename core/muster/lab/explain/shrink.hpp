#pragma once

#include <string>

#include "muster/plugins/plugins.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {

struct Shrunk {
  std::string text;     ///< A scenario file that needs no other, with an `expect` that fails.
  std::string summary;  ///< What is left of the scenario, and the trouble in it.
};

/// Takes away units, orders, events and ground for as long as the run's trouble remains, for `budget` seconds at most.
/// Throws InputError if the run has no trouble.
Shrunk shrink(const Scenario& scenario, const Plugins& plugins, double budget);

}  // namespace muster
