#pragma once

#include <memory>

#include "muster/units/movement_model.hpp"

namespace muster {

// The built-in movement models.

/// Units ease into their preferred velocity and ignore each other.
std::unique_ptr<MovementModel> make_steering_model();
/// Steering plus Reynolds's flocking: separation, alignment and cohesion.
std::unique_ptr<MovementModel> make_flocking_model();

/// Van den Berg's optimal reciprocal collision avoidance (ORCA), with a right of way for when it alone would jam.
std::unique_ptr<MovementModel> make_orca_model();

/// Units step from node to node, and settle conflicts by priority. Slots must lie on distinct nodes.
std::unique_ptr<MovementModel> make_tiles_model();

/// A unit that follows another round a corner comes within 0.707 cells of it.
constexpr double kLargestPibtRadius = 0.3535;

/// Units step from node to node by priority inheritance with backtracking, and may enter a node as another leaves it.
/// Slots must lie on distinct nodes, and a unit larger than `kLargestPibtRadius` stands still, unless it is a ghost.
std::unique_ptr<MovementModel> make_pibt_model();

}  // namespace muster
