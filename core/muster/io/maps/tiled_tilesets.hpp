#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/maps/tiled_geometry.hpp"
#include "muster/io/maps/tiled_marks.hpp"

namespace muster {

struct TiledTile {
  Marks marks = {};
  Vec2 size = {};                    ///< Of its image; zero if that is the tileset's.
  std::vector<Outline> shapes = {};  ///< Those that are walls, in the pixels of its image.
};

struct Tileset {
  Vec2 tile_size = {};
  Vec2 offset = {};
  /// Where a tile object's position lies in its image, from (0, 0) to (1, 1).
  std::optional<Vec2> anchor = {};
  bool fits_grid = false;  ///< Its tiles are drawn at the size of the map's.
  bool keeps_aspect = false;
  std::map<std::int64_t, TiledTile> tiles = {};
};

/// A tile as a layer or an object uses it.
struct PlacedTile {
  const Tileset* tileset = nullptr;
  const TiledTile* tile = nullptr;
  Marks marks = {};
  Vec2 size = {};
  std::uint32_t id = 0;  ///< With the bits that flip it.
};

/// An object with what it takes from its template and its tile.
struct ResolvedObject {
  EditorNode node;
  Marks marks = {};
  std::optional<PlacedTile> tile = {};
  bool lacks_template = false;
};

/// A map's tilesets and templates, wherever they are stored.
class TiledTilesets {
 public:
  TiledTilesets(const EditorNode& map, const MapLegend& legend, const LinkedFiles& linked, TiledMarks& marks);

  PlacedTile tile(std::uint32_t id) const;
  ResolvedObject resolve(const EditorNode& object);

  const NameList& missing_files() const { return missing_; }

 private:
  struct Template {
    EditorNode object;
    Marks marks = {};
    std::optional<PlacedTile> tile = {};
  };

  std::optional<EditorNode> open(const EditorNode& referrer, const std::string& path);
  const Tileset* tileset_of(const EditorNode& reference, std::string_view folder);
  Tileset read_tileset(const EditorNode& node);
  TiledTile read_tile(const EditorNode& node, const EditorNode& tileset_node, const Tileset& tileset);
  PlacedTile place(const Tileset* tileset, std::int64_t first_id, std::uint32_t id) const;
  const Template* template_of(const EditorNode& object);

  const LinkedFiles& linked_;
  TiledMarks& marks_;
  bool reads_shapes_;
  bool reads_properties_;
  Tileset unknown_tileset_;
  std::map<std::int64_t, WallSource*> listed_walls_;
  std::map<std::int64_t, const Tileset*> by_first_id_;
  std::deque<Tileset> tilesets_;
  std::map<std::string, const Tileset*> by_path_;
  std::map<std::string, std::optional<Template>> templates_;
  std::deque<std::string> file_names_;
  std::vector<std::shared_ptr<const Json>> documents_;
  NameList missing_;
  std::size_t shape_corners_ = 0;
};

}  // namespace muster
