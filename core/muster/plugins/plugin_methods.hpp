#pragma once

#include <memory>

#include "muster/assignment/algorithms.hpp"
#include "muster/plugins/plugin.hpp"
#include "muster/units/movement_model.hpp"

// A plug-in's functions as rows of the registry.
namespace muster {

AssignmentAlgorithm algorithm_of(const std::shared_ptr<Plugin>& plugin);
MovementMethod model_of(const std::shared_ptr<Plugin>& plugin);

}  // namespace muster
