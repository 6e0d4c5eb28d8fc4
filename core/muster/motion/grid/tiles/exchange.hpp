#pragma once

#include "muster/motion/grid/tiles/planner.hpp"

namespace muster::tiles {

/// Under `"reassign": "swap"`, a unit that is held up exchanges slots with its blocker if that lowers the sum of their
/// squared walking distances. Both take up their new slots in the next tick.
bool exchange_slots(const MotionStep& step, Crowd& crowd, Planner& planner, int unit);

}  // namespace muster::tiles
