#include "muster/io/maps/tiled_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "muster/io/maps/map_size.hpp"
#include "muster/io/maps/tiled_data.hpp"
#include "muster/io/maps/tiled_marks.hpp"
#include "muster/io/maps/tiled_shapes.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// "Walls", "CollisionLayer" and "obstacles 2" are; "Wall shadows" is not.
bool named_like_walls(std::string_view name) {
  constexpr std::array<std::string_view, 9> kWalls = {"wall",    "collision", "collider", "collide",   "obstacle",
                                                      "blocked", "blocking",  "solid",    "impassable"};
  constexpr std::array<std::string_view, 4> kFillers = {"layer", "map", "tile", "object"};
  bool has_wall = false;
  for (std::string& word : words_of_name(name)) {
    if (word.ends_with('s')) word.pop_back();
    if (std::ranges::count(kFillers, word) > 0) continue;
    if (std::ranges::count(kWalls, word) == 0) return false;
    has_wall = true;
  }
  return has_wall;
}

std::set<std::string> lower_case_set(const std::vector<std::string>& names) {
  std::set<std::string> lower;
  for (const std::string& name : names) lower.insert(in_lower_case(name));
  return lower;
}

/// A finite layer's tiles, or one chunk of an infinite layer's.
struct TileBlock {
  TiledNode holder;
  std::int64_t x;
  std::int64_t y;
  std::int64_t width;
  std::int64_t height;
};

struct TiledLayer {
  TiledNode node;
  TerrainMark mark;
  Vec2 offset;  ///< In pixels, with that of its groups.
  std::vector<TileBlock> blocks;
};

class TiledReader {
 public:
  TiledReader(const TiledNode& root, std::string_view name, const MapLegend& legend, const TilesetLoader& load)
      : root_(root),
        name_(name),
        legend_(legend),
        wall_layers_(lower_case_set(legend.wall_layers)),
        ignored_layers_(lower_case_set(legend.ignore_layers)),
        marks_(root, legend, load) {}

  Grid read() {
    collect_layers(root_, kNoMark, {}, false);
    check_listed("wall_layers", legend_.wall_layers);
    check_listed("ignore_layers", legend_.ignore_layers);
    make_map();
    for (const TiledLayer& layer : layers_) {
      for (const TileBlock& block : layer.blocks) paint_tiles(layer, block);
      for (const TiledNode& object : layer.node.list("objects")) paint_object(layer, object);
    }
    check_something_marked();
    return std::move(map_);
  }

 private:
  void collect_layers(const TiledNode& group, TerrainMark group_mark, Vec2 group_offset, bool group_ignored) {
    for (const TiledNode& node : group.list("layers")) {
      const std::string_view name = node.text("name");
      const std::string lower = in_lower_case(name);
      if (names_met_.insert(lower).second && names_met_.size() <= 12) {
        shown_names_.append(shown_names_.empty() ? "" : ", ").append(excerpt(name));
      }
      if (group_ignored || ignored_layers_.contains(lower)) {
        collect_layers(node, kNoMark, {}, true);
        continue;
      }
      const bool is_wall = wall_layers_.empty() ? named_like_walls(name) : wall_layers_.contains(lower);
      has_wall_layer_ = has_wall_layer_ || is_wall;
      const TerrainMark mark = is_wall ? kWallWeight : mark_over(group_mark, marks_.of_properties(node));
      const Vec2 offset = group_offset + Vec2{node.number("offsetx", 0), node.number("offsety", 0)};
      layers_.push_back({node, mark, offset, blocks_of(node)});
      collect_layers(node, mark, offset, false);
    }
  }

  std::vector<TileBlock> blocks_of(const TiledNode& layer) {
    if (in_lower_case(layer.text("type")) != "tilelayer" && layer.find("data") == nullptr) return {};
    const bool chunked = layer.find("chunks") != nullptr;
    std::vector<TileBlock> blocks;
    for (const TiledNode& holder : chunked ? layer.list("chunks") : std::vector{layer}) {
      const auto side = [&](const char* key) { return holder.whole(key, root_.number(key, 0)); };
      const TileBlock block = {holder, holder.whole("x", 0), holder.whole("y", 0), side("width"), side("height")};
      check_map_size(block.width, block.height, name_);
      spend(holder, static_cast<double>(block.width * block.height));
      blocks.push_back(block);
    }
    infinite_ = infinite_ || chunked;
    return blocks;
  }

  void spend(const TiledNode& where, double cells) {
    painted_ += cells;
    if (painted_ <= kMaxPaintedCells) return;
    where.fail("", fmt::format("the layers and objects cover more cells together than the limit of {}; list the layers "
                               "that do not matter in map.ignore_layers",
                               kMaxPaintedCells));
  }

  void check_listed(std::string_view key, const std::vector<std::string>& names) const {
    for (const std::string& name : names) {
      if (names_met_.contains(in_lower_case(name))) continue;
      root_.fail(
          "", fmt::format("has no layer {}, which map.{} lists; its layers are {}", excerpt(name), key, shown_names_));
    }
  }

  void check_something_marked() const {
    const bool chosen = legend_.wall_property.empty() || !legend_.wall_values.empty();
    if (chosen || has_wall_layer_ || marks_.any_property_met()) return;
    root_.fail("", fmt::format("nothing marks a wall: no tile has the property {}, and no layer is named like walls or "
                               "collision. Name the wall layers in map.wall_layers (there are {}), the property in "
                               "map.wall_property, or tile ids in map.wall_values; for a map without walls, set "
                               "map.wall_property to \"\"",
                               excerpt(legend_.wall_property), shown_names_.empty() ? "none" : shown_names_));
  }

  /// An infinite map keeps Tiled's coordinates, unless it reaches left of or above the origin.
  void make_map() {
    std::int64_t right = infinite_ ? INT64_MIN / 2 : root_.whole("width");
    std::int64_t bottom = infinite_ ? INT64_MIN / 2 : root_.whole("height");
    bool any_block = false;
    for (const TiledLayer& layer : layers_) {
      for (const TileBlock& block : layer.blocks) {
        if (!infinite_ && (block.x != 0 || block.y != 0 || block.width != right || block.height != bottom)) {
          const bool swapped = block.width == bottom && block.height == right && right != bottom;
          block.holder.fail("", fmt::format("is {} x {} at ({}, {}), but the map is {} x {}; {}", block.width,
                                            block.height, block.x, block.y, right, bottom,
                                            swapped ? "width and height seem to be swapped" : "export the map again"));
        }
        any_block = true;
        left_ = std::min(left_, block.x);
        top_ = std::min(top_, block.y);
        right = std::max(right, block.x + block.width);
        bottom = std::max(bottom, block.y + block.height);
      }
    }
    if (infinite_ && !any_block) root_.fail("layers", "hold no tiles, so this infinite map has no size; draw some");
    check_map_size(right - left_, bottom - top_, name_);
    map_ = Grid(static_cast<int>(right - left_), static_cast<int>(bottom - top_));
  }

  void paint(Cell cell, TerrainMark mark) {
    map_.set(cell, Tile::of_weight(mark_over(map_.at(cell).land_weight(), mark)));
  }

  void paint_tiles(const TiledLayer& layer, const TileBlock& block) {
    const auto ids = read_tile_ids(layer.node, block.holder, block.width * block.height);
    const Cell corner = {static_cast<int>(block.x - left_), static_cast<int>(block.y - top_)};
    auto id = ids.begin();
    for (int y = 0; y < block.height; ++y) {
      for (int x = 0; x < block.width; ++x, ++id) {
        if (*id != 0) paint(corner + Cell{x, y}, mark_over(layer.mark, marks_.of_tile(*id)));
      }
    }
  }

  void paint_object(const TiledLayer& layer, const TiledNode& object) {
    const auto id = unflipped_tile_id(static_cast<std::uint32_t>(object.whole("gid", 0)));
    const TerrainMark of_tile = id == 0 ? kNoMark : marks_.of_tile(id);
    const TerrainMark mark = mark_over(mark_over(layer.mark, of_tile), marks_.of_properties(object));
    if (mark == kNoMark) return;
    // An isometric map measures both of its axes in tile heights.
    const bool isometric = in_lower_case(root_.text("orientation")) == "isometric";
    const Vec2 tile = {root_.number(isometric ? "tileheight" : "tilewidth"), root_.number("tileheight")};
    if (tile.x < 1 || tile.y < 1) root_.fail("", "tilewidth and tileheight must be at least 1; export the map again");
    const Vec2 offset = isometric ? Vec2{} : layer.offset;
    const Vec2 origin = {static_cast<double>(left_), static_cast<double>(top_)};
    ObjectOutline outline = outline_of_object(object);
    for (Vec2& corner : outline.corners) {
      corner = Vec2{(corner.x + offset.x) / tile.x, (corner.y + offset.y) / tile.y} - origin;
    }
    spend(object, cover_work(outline, map_));
    cover_cells(outline, map_, [&](Cell cell) { paint(cell, mark); });
  }

  const TiledNode& root_;
  std::string_view name_;
  const MapLegend& legend_;
  std::set<std::string> wall_layers_;
  std::set<std::string> ignored_layers_;
  TiledMarks marks_;
  std::vector<TiledLayer> layers_;
  std::set<std::string> names_met_;
  std::string shown_names_;
  bool has_wall_layer_ = false;
  bool infinite_ = false;
  double painted_ = 0;
  std::int64_t left_ = 0;
  std::int64_t top_ = 0;
  Grid map_;
};

}  // namespace

Grid parse_tiled_map(std::string_view text, std::string_view name, const MapLegend& legend, const TilesetLoader& load) {
  const Json document = parse_json(text, name);
  const TiledNode root(document, name);
  if (root.find("layers") == nullptr) {
    root.fail("", "has no layers, so it is not a Tiled map; in Tiled, choose File > Export As > JSON map files");
  }
  const std::string orientation = in_lower_case(root.text("orientation"));
  if (!orientation.empty() && orientation != "orthogonal" && orientation != "isometric") {
    root.fail("orientation", fmt::format("{} tiles do not form a square grid; use an orthogonal or isometric map",
                                         excerpt(orientation)));
  }
  return TiledReader(root, name, legend, load).read();
}

}  // namespace muster
