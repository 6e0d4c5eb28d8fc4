#pragma once

#include <vector>

#include "muster/assignment/solver.hpp"

namespace muster {

/// Axes for the points of a problem: the first runs from the rows' centre to the columns', if those are far apart.
struct MarchFrame {
  explicit MarchFrame(const Costs& costs);

  Vec2 local(Vec2 point) const { return {dot(point - origin, ahead), cross(ahead, point - origin)}; }

  Vec2 origin;
  Vec2 ahead = {1, 0};
  Vec2 march;         ///< From centre to centre.
  double spread = 0;  ///< The root of the points' mean squared distance from their centre.
};

/// Prices under which squared costs look as if rows and columns had one centre, so that the length of a march makes
/// no work. 0 for other costs.
std::vector<double> centring_prices(const Costs& costs);

/// Prices under which distances along the march are free, so that only a step aside costs. 0 if there is no march.
std::vector<double> marching_prices(const Costs& costs);

/// Runs `start` on geometric costs whose rows and columns are in the order of a k-d tree: every aligned run of a
/// power of two is a compact patch.
std::unique_ptr<Solver> solve_in_spatial_order(const Costs& costs, StartSolver start, const SolverContext& context);

/// Each run of `factor` rows, and of columns, as one point.
Costs coarsened(const Costs& costs, int factor);

}  // namespace muster
