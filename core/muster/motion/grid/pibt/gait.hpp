#pragma once

#include <optional>
#include <span>

#include "muster/motion/grid/pibt/fleet.hpp"

// Carrying out steps. Each unit goes at its own speed, but is never further through its step than the unit whose node
// it enters. With the rules of `Stepper`, that keeps any two 0.707 cells apart.
namespace muster::pibt {

/// Moves the units that are stepping. If any step ends, returns the time that the last of them leaves over; if nobody
/// is stepping, all of it.
std::optional<double> advance_steps(Fleet& fleet, std::span<const int> units, double seconds);

/// Sets off units that have just chosen a step, with the time that their last one left over, or else `beat`.
void begin_steps(Fleet& fleet, std::span<const int> units, double beat);

Vec2 position_on_step(const Agent& agent);

}  // namespace muster::pibt
