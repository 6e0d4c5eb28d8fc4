#pragma once

#include <optional>
#include <span>
#include <vector>

#include "muster/base/random.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/units/units.hpp"
#include "muster/world/terrain_view.hpp"

// Where a unit goes to let another pass.
namespace muster {

struct PassingPlace {
  Cell node;
  double cells_until_passed;      ///< The travel that it takes to get there, and for the other to get by.
  std::size_t leaves_way_at = 0;  ///< The point of the way that is nearest, and if possible in sight.
};

/// `from`, then the nodes of the path that a unit of this mission would take; empty if there is none.
std::vector<Vec2> find_way(PathFinder& finder, const Mission& mission, Vec2 from, Vec2 to);

/// The index of the first point of `way` that is within `room` of `position`, or its size.
std::size_t first_within(std::span<const Vec2> way, Vec2 position, double room);

/// The nearest node from `position` that is `room` off the other's `way`, and can be reached without passing the other,
/// who stands at its start. It is clear of what is `taken`. Nothing if there is none close by.
std::optional<PassingPlace> find_passing_place(const TerrainView& view, Vec2 position, std::span<const Vec2> way,
                                               double room, const DiscSet* taken = nullptr);

/// A node `steps` steps from `from`, or as far as the ground allows. Drawn at random, with a liking for elbow room.
/// The first step is not in the direction `shunned`, unless there is no other.
Cell pick_retreat(const TerrainView& view, Cell from, int steps, Vec2 shunned, Random& random);

}  // namespace muster
