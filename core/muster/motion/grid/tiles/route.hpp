#pragma once

#include <array>

#include "muster/motion/grid/tiles/crowd.hpp"

// Reading a unit's route, with no regard for other units.
namespace muster::tiles {

/// How far ahead a unit looks for a waypoint that it can reach directly.
constexpr int kLookAhead = 8;

/// The cost of the cheaper of the two routes with one bend, which may come first or last; infinite if both are blocked.
double direct_cost(const Walker& walker, Cell from, Cell to);

/// Drops the waypoints that the unit can skip, and leaves the field once the formation is near.
void tidy_route(Walker& walker, const Mission& mission);

/// Whether the route says what to do at the unit's node.
bool knows_way(const Walker& walker);

/// What is left from `node`, up to a constant; infinite where the route cannot tell.
double cost_left(const Walker& walker, const Mission& mission, Cell node);

/// The steps that bring a unit nearer its goal, best first.
struct Onward {
  std::array<int, kStepCount> steps = {};
  int count = 0;
  int equals = 0;  ///< So many are as good as the first.
};
Onward onward_steps(const Walker& walker, const Mission& mission, Cell node);

/// Where the route leads in that many steps, or as far as it can tell.
Cell node_ahead(const Walker& walker, const Mission& mission, int steps);

}  // namespace muster::tiles
