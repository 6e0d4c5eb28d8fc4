#pragma once

#include <memory>

#include "muster/units/movement_model.hpp"

namespace muster {

/// Units step from node to node, and settle conflicts by priority. Slots must lie on distinct nodes.
std::unique_ptr<MovementModel> make_tiles_model();

}  // namespace muster
