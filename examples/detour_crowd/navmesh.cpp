#include "navmesh.hpp"

#include <DetourNavMeshBuilder.h>
#include <Recast.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <stdexcept>

namespace {

constexpr int kTileCells = 32;
constexpr int kBorderVoxels = 3;
constexpr int kBitsOfTileAndPolygon = 22;

struct Voxels {
  int per_cell = 0;
  int margin = 0;  ///< Kept from walls.
};

/// The coarsest voxels whose margin comes near the radius, and leaves open each gap that the unit fits through.
Voxels voxels_for(double radius) {
  const int narrowest_gap = static_cast<int>(std::ceil(2 * radius));
  for (int per_cell = 2;; ++per_cell) {
    const int margin = std::min(static_cast<int>(radius * per_cell), (narrowest_gap * per_cell - 1) / 2);
    if (radius * per_cell - margin <= 0.21 * per_cell * std::max(radius, 0.5)) return {per_cell, margin};
  }
}

bool is_walkable(const Walls& walls, Voxels voxels, int voxel_x, int voxel_y) {
  if (voxel_x < voxels.margin || voxel_y < voxels.margin) return false;
  for (int y = (voxel_y - voxels.margin) / voxels.per_cell; y <= (voxel_y + voxels.margin) / voxels.per_cell; ++y) {
    for (int x = (voxel_x - voxels.margin) / voxels.per_cell; x <= (voxel_x + voxels.margin) / voxels.per_cell; ++x) {
      if (x >= walls.width || y >= walls.height || walls.solid[y * walls.width + x]) return false;
    }
  }
  return true;
}

void require(bool success) {
  if (!success) throw std::runtime_error("Recast could not bake this map");
}

void bake_polygons(const Walls& walls, Voxels voxels, int tile_x, int tile_y, rcPolyMesh& polygons) {
  const int side = kTileCells * voxels.per_cell + 2 * kBorderVoxels;
  const int left = tile_x * kTileCells * voxels.per_cell - kBorderVoxels;
  const int top = tile_y * kTileCells * voxels.per_cell - kBorderVoxels;
  const float size = 1.0F / voxels.per_cell;
  const std::array<float, 3> low = {left * size, -1, top * size};
  const std::array<float, 3> high = {(left + side) * size, 3, (top + side) * size};
  rcContext context(false);
  rcHeightfield field;
  require(rcCreateHeightfield(&context, field, side, side, low.data(), high.data(), size, 1));
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      if (is_walkable(walls, voxels, left + x, top + y))
        require(rcAddSpan(&context, field, x, y, 0, 1, RC_WALKABLE_AREA, 1));
    }
  }
  rcCompactHeightfield compact;
  rcContourSet contours;
  require(rcBuildCompactHeightfield(&context, 3, 1, field, compact) && rcBuildDistanceField(&context, compact) &&
          rcBuildRegions(&context, compact, kBorderVoxels, 0, 400) &&
          rcBuildContours(&context, compact, 0.5F, 12 * voxels.per_cell, contours) &&
          rcBuildPolyMesh(&context, contours, DT_VERTS_PER_POLYGON, polygons));
}

void add_tile(dtNavMesh& mesh, const rcPolyMesh& polygons, int tile_x, int tile_y) {
  const std::vector<unsigned short> flags(polygons.npolys, 1);
  dtNavMeshCreateParams tile{};
  tile.verts = polygons.verts;
  tile.vertCount = polygons.nverts;
  tile.polys = polygons.polys;
  tile.polyCount = polygons.npolys;
  tile.polyFlags = flags.data();
  tile.polyAreas = polygons.areas;
  tile.nvp = polygons.nvp;
  tile.tileX = tile_x;
  tile.tileY = tile_y;
  rcVcopy(tile.bmin, polygons.bmin);
  rcVcopy(tile.bmax, polygons.bmax);
  tile.cs = polygons.cs;
  tile.ch = polygons.ch;
  tile.walkableClimb = 1;
  unsigned char* data = nullptr;
  int bytes = 0;
  require(polygons.npolys <= mesh.getParams()->maxPolys && dtCreateNavMeshData(&tile, &data, &bytes) &&
          dtStatusSucceed(mesh.addTile(data, bytes, DT_TILE_FREE_DATA, 0, nullptr)));
}

}  // namespace

std::unique_ptr<dtNavMesh> bake_navmesh(const Walls& walls, double radius) {
  const int columns = (walls.width + kTileCells - 1) / kTileCells;
  const int rows = (walls.height + kTileCells - 1) / kTileCells;
  dtNavMeshParams layout{};
  layout.tileWidth = layout.tileHeight = kTileCells;
  layout.maxTiles = static_cast<int>(std::bit_ceil(static_cast<unsigned>(columns * rows)));
  layout.maxPolys = (1 << kBitsOfTileAndPolygon) / layout.maxTiles;
  auto mesh = std::make_unique<dtNavMesh>();
  require(dtStatusSucceed(mesh->init(&layout)));
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) {
      rcPolyMesh polygons;
      bake_polygons(walls, voxels_for(radius), x, y, polygons);
      if (polygons.npolys > 0) add_tile(*mesh, polygons, x, y);
    }
  }
  return mesh;
}
