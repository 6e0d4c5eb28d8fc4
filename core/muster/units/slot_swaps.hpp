#pragma once

#include <span>
#include <utility>
#include <vector>

#include "muster/units/units.hpp"

namespace muster {

/// `"reassign": "swap"`: neighbours of one type and mission exchange slots where one is in the other's way.
/// Changes `units.slot` among `members` and returns the pairs; the caller then bumps the revision. Every swap
/// lowers the sum of squared distances to the slots, so swapping ends. A few calls a second are enough.
std::vector<std::pair<int, int>> swap_slots(Units& units, std::span<const Mission> missions,
                                            std::span<const int> members);

}  // namespace muster
