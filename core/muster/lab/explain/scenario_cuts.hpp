#pragma once

#include <memory>
#include <string>

#include "muster/io/scenario/scenario_file.hpp"

// Ways to make a scenario smaller. What comes of them may be faulty.
namespace muster {

/// Each group with the positions and types at which `units` were spawned; perhaps to a hundredth of a cell.
Scenario with_listed_starts(Scenario scenario, const Units& units, bool rounded);
int listed_units(const Scenario& scenario);

// Without the items from `begin` up to `end`.
Scenario without_events(Scenario scenario, int begin, int end);
Scenario without_orders(Scenario scenario, int begin, int end);
/// Of listed ones. A group or a selection that is left empty goes too.
Scenario without_units(Scenario scenario, int begin, int end);

/// With `corner` as the origin of all coordinates.
Scenario cropped(Scenario scenario, Cell corner, Cell size);

/// As a file with the map in it, and with no key that has its default.
std::string scenario_text(const Scenario& scenario, std::shared_ptr<const Registry> registry, const Expectation& expect,
                          const std::string& description);

}  // namespace muster
