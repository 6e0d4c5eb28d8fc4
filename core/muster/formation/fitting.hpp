#pragma once

#include <optional>
#include <span>
#include <vector>

#include "muster/formation/formation_config.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

struct Disc {
  Vec2 centre;
  double radius = 0;
  bool aloft = false;  ///< In the way of aircraft, and of nobody else.
};

struct FitRequest {
  std::span<const Vec2> slots;  ///< Where the shape wants them, on the map.
  Vec2 goal;
  Vec2 origin;                  ///< Where the group stands: a goal inside a wall moves to ground reached from here.
  double spacing = 0;           ///< Kept between a moved slot and the others, where there is room.
  std::span<const Disc> taken;  ///< Other groups' slots, and units that stand without one.
  bool on_nodes = false;        ///< Put every slot on a node of its own, for units that step from cell to cell.
  Fitting fitting = Fitting::automatic;
  std::span<const Vec2> members = {};  ///< Where the units stand: with Fitting::walls, a slot that one can reach stays.
};

struct FittedSlots {
  std::vector<std::optional<Vec2>> slots;  ///< In the request's order; nothing where the ground has no room left.
  Vec2 goal;                               ///< Moved out of any wall.
  int moved = 0;
};

/// Moves slots that are in a wall, off the map, cut off from the goal or taken to the nearest free spot connected
/// to the goal, for units of the view's radius.
FittedSlots fit_slots(const TerrainView& view, const FitRequest& request);

}  // namespace muster
