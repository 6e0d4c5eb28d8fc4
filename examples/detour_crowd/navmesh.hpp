#pragma once

#include <DetourNavMesh.h>

#include <cstdint>
#include <memory>
#include <vector>

/// Solid cells, row by row. Outside is solid.
struct Walls {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> solid;

  bool operator==(const Walls&) const = default;
};

/// Has Recast bake the ground on which the centre of a unit of that radius can be. A map's y is the mesh's z.
std::unique_ptr<dtNavMesh> bake_navmesh(const Walls& walls, double radius);
