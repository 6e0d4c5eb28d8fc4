#pragma once

#include "muster/motion/grid/tiles/planner.hpp"

// The last resort, where shoving gets nowhere, as in a dead end: one unit's route is emptied of all others, who may
// push that unit back to get out. It then travels the route alone.
namespace muster::tiles {

/// For the asker, or a unit of higher priority that is held up beside it. Does nothing if a unit of still higher
/// priority has a reserved corridor nearby; those of lower priority are ended.
void reserve_corridor(const MotionStep& step, Crowd& crowd, Planner& planner, int asker);

/// Sends away whoever is on a reserved corridor, and releases those that are done with.
void tend_corridors(const MotionStep& step, Crowd& crowd, Planner& planner);

/// Returns an evicted unit to its own route and priority.
void end_eviction(Walker& walker);

}  // namespace muster::tiles
