#pragma once

#include <optional>

#include "muster/motion/tiles/crowd.hpp"

namespace muster::tiles {

/// A node nearby that a unit which is off the nodes can start towards now. The unit first insists on the nearest, then
/// looks further, and at last squeezes past other units, so that even a pile of them comes apart.
std::optional<Cell> find_entry(Crowd& crowd, int unit);

}  // namespace muster::tiles
