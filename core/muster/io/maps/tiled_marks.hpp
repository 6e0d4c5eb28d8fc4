#pragma once

#include <cstdint>
#include <map>

#include "muster/io/maps/tiled_map.hpp"
#include "muster/io/maps/tiled_node.hpp"

namespace muster {

/// What a tile, layer or object makes of the cells it covers: a weight, kWallWeight, or nothing.
using TerrainMark = std::uint8_t;
constexpr TerrainMark kNoMark = 0;

/// A wall stays a wall; otherwise the later mark counts.
constexpr TerrainMark mark_over(TerrainMark earlier, TerrainMark later) {
  return earlier == kWallWeight || later == kNoMark ? earlier : later;
}

/// Reads marks from custom properties, and keeps those of every tile in a map's tilesets.
class TiledMarks {
 public:
  TiledMarks(const TiledNode& map, const MapLegend& legend, const TilesetLoader& load);

  TerrainMark of_tile(std::uint32_t global_id) const;
  TerrainMark of_properties(const TiledNode& owner);
  /// Whether the legend's properties have been met, whatever their values.
  bool any_property_met() const { return property_met_; }

 private:
  void add_tileset(const TiledNode& tileset, std::int64_t first_id);
  void add_external_tileset(const TiledNode& reference, const TilesetLoader& load);
  void add_tile(std::int64_t global_id, TerrainMark mark);
  TerrainMark of_named_values(const TiledNode& values);
  TerrainMark of_property(const TiledNode& where, std::string_view name, const Json& value);

  std::string wall_property_;
  std::string weight_property_;
  bool property_met_ = false;
  std::size_t external_bytes_ = 0;
  std::map<std::int64_t, TerrainMark> tiles_;
};

}  // namespace muster
