#pragma once

#include <vector>

#include "muster/orders/roster.hpp"

namespace muster {

/// Where a play puts the slots that it moves.
struct PlayPositions {
  std::vector<int> members;  ///< Indices into the squad's units.
  std::vector<Vec2> places;
  std::vector<Vec2> velocities;
};

/// The moment `time` seconds into the play, for a squad whose anchor moves from `before` to `frame` in this tick.
/// Before the play begins, with no `time`, its slots are in their places in the shape.
PlayPositions play_positions(const Context& context, const Play& play, const Squad& squad, Pose before, Pose frame,
                             std::optional<double> time);

}  // namespace muster
