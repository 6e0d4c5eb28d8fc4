#pragma once

#include <memory>

#include "muster/units/movement_model.hpp"

namespace muster {

/// A unit that follows another round a corner comes within 0.707 cells of it.
constexpr double kLargestPibtRadius = 0.3535;

/// Units step from node to node by priority inheritance with backtracking, and may enter a node as another leaves it.
/// Slots must lie on distinct nodes, and a unit larger than `kLargestPibtRadius` stands still, unless it is a ghost.
std::unique_ptr<MovementModel> make_pibt_model();

}  // namespace muster
