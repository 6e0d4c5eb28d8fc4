#pragma once

#include <memory>

#include "muster/motion/movement_model.hpp"

namespace muster {

/// Units ease into their preferred velocity and ignore each other.
std::unique_ptr<MovementModel> make_steering_model();
/// Steering plus Reynolds's flocking: separation, alignment and cohesion.
std::unique_ptr<MovementModel> make_flocking_model();

/// Whether the model is one of these two.
inline bool passes_through_units(const MovementConfig& config) {
  return config.model == "steering" || config.model == "flocking";
}

}  // namespace muster
