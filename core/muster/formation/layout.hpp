#pragma once

#include <span>
#include <string>
#include <vector>

#include "muster/formation/formation_config.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// A place and a heading, in degrees. A slot is a pose within its formation: x is forward and y to the right.
struct Pose {
  Vec2 position;
  double facing = 0;

  /// Between (forward, right) offsets from this pose and points on the map.
  Vec2 to_map(Vec2 offset) const;
  Vec2 offset_of(Vec2 point) const;
};

struct LayoutRequest {
  int members = 0;
  double radius = 0;  ///< Of the largest member.
  /// The ground and where the formation stands on it, for shapes that follow the terrain. Null for an open plain.
  const TerrainView* view = nullptr;
  Pose pose = {};
};

struct Layout {
  std::vector<Pose> slots;
  std::vector<std::string> roles;  ///< Of each slot, or empty.
  double spacing = 0;              ///< Grown, if need be, to fit the largest member.
};

/// Slots this far apart let units of `radius` stand in them without touching.
constexpr double least_spacing(double radius) { return 2.5 * radius; }

/// The config's shape. It has a slot for each member, unless the config sets the slots or their count.
Layout lay_out(const FormationConfig& config, const LayoutRequest& request);

/// Takes poses from within a formation that stands at `frame` to the map.
std::vector<Pose> to_map(std::span<const Pose> slots, Pose frame);

std::vector<Vec2> positions_of(std::span<const Pose> poses);

/// The mean position and the circular mean facing. Facings that cancel out, as round a circle, give 0.
Pose mean_pose(std::span<const Pose> poses);

}  // namespace muster
