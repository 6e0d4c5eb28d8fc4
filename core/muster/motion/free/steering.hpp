#pragma once

#include <memory>

#include "muster/units/movement_model.hpp"

namespace muster {

/// Units ease into their preferred velocity and ignore each other.
std::unique_ptr<MovementModel> make_steering_model();
/// Steering plus Reynolds's flocking: separation, alignment and cohesion.
std::unique_ptr<MovementModel> make_flocking_model();

}  // namespace muster
