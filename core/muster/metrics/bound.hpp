#pragma once

#include <optional>
#include <span>

#include "muster/simulation/state.hpp"

namespace muster {

/// Where and when a unit was first told to go.
struct Outset {
  int unit = 0;
  Vec2 position;
  double seconds = 0;
};

/// Seconds before which these units cannot all be at slots of their last orders, whoever takes which.
std::optional<double> settle_bound(const State& state, std::span<const Outset> outsets, double arrival_radius);

}  // namespace muster
