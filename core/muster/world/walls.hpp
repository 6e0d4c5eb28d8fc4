#pragma once

#include <array>

#include "muster/world/terrain_view.hpp"

namespace muster {

/// A face or a corner of a wall. All of that wall cell lies behind the line through it across `normal`.
struct WallContact {
  Vec2 normal;  ///< From the wall towards the unit.
  double distance = 0;
};

struct WallContacts {
  static constexpr int kMost = 4;
  std::array<WallContact, kMost> nearest_first;
  int count = 0;
};

inline bool wall_may_be_within(const TerrainView& view, Vec2 point, double reach) {
  return view.free_margin(cell_of(point)) < reach;
}

/// The nearest faces and outer corners within `reach` of `point`.
WallContacts wall_contacts(const TerrainView& view, Vec2 point, double reach);

/// Where a disc ends that moves by `step`, sliding along walls. `step` must be shorter than the radius.
Vec2 slide(const TerrainView& view, Vec2 from, Vec2 step, double radius);

}  // namespace muster
