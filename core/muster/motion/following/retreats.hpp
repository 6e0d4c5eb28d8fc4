#pragma once

#include <optional>
#include <span>

#include "muster/base/random.hpp"
#include "muster/world/terrain_view.hpp"

// Where a unit goes to let another pass.
namespace muster {

struct LayBy {
  Cell node;
  double cells_until_passed;  ///< The travel that it takes to get there, and for the other to get by.
};

/// The nearest node from `from` that is `room` off the other's `way`, and can be reached without passing the other, who
/// stands at its start. Nothing if there is none close by.
std::optional<LayBy> find_lay_by(const TerrainView& view, Cell from, std::span<const Vec2> way, double room);

/// A node `steps` steps from `from`, or as far as the ground allows. Drawn at random, with a liking for elbow room.
/// The first step is not in the direction `shunned`, unless there is no other.
Cell pick_retreat(const TerrainView& view, Cell from, int steps, Vec2 shunned, Random& random);

}  // namespace muster
