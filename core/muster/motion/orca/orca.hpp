#pragma once

#include <memory>

#include "muster/motion/movement_model.hpp"

namespace muster {

/// Reciprocal velocity obstacles, with a right of way for when they alone would jam.
std::unique_ptr<MovementModel> make_orca_model();

}  // namespace muster
