#pragma once

#include "muster/base/random.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// A node `steps` steps from `from`, or as far as the ground allows. Drawn at random, with a liking for elbow room.
/// The first step is not in the direction `shunned`, unless there is no other.
Cell pick_retreat(const TerrainView& view, Cell from, int steps, Vec2 shunned, Random& random);

}  // namespace muster
