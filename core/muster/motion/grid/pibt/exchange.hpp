#pragma once

#include <cstdint>
#include <vector>

#include "muster/motion/grid/pibt/guide.hpp"

namespace muster::pibt {

/// Exchanges goals as in TSWAP (Okumura and Défago, 2022). A unit hands its goal to one that is in its way and has a
/// nearer one, be it at rest there or coming the other way; and those with the longest ways look among all for
/// partners, while `budget` lasts. Each exchange shortens the longest way that it changes, so exchanges come to an end.
/// Tries `movers`, and adds to them the units at rest that it sets going.
void exchange_goals(const MotionStep& step, Fleet& fleet, Guide& guide, std::vector<int>& movers, std::int64_t& budget);

}  // namespace muster::pibt
