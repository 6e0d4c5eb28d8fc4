#pragma once

#include <memory>

#include "muster/units/movement_model.hpp"

namespace muster {

/// Van den Berg's optimal reciprocal collision avoidance (ORCA), with a right of way for when it alone would jam.
std::unique_ptr<MovementModel> make_orca_model();

}  // namespace muster
