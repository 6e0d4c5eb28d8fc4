#include "muster/io/maps/editor_node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/maps/tiled_data.hpp"
#include "muster/io/maps/tiled_placement.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/spatial/box.hpp"

namespace muster {
namespace {

/// A finite layer's tiles, or one chunk of an infinite layer's.
struct TileBlock {
  EditorNode holder;
  std::int64_t x;
  std::int64_t y;
  std::int64_t width;
  std::int64_t height;
};

struct TiledLayer {
  EditorNode node;
  Marks marks;
  Vec2 offset;  ///< In pixels, with that of its groups.
  std::vector<TileBlock> blocks;
};

class TiledReader {
 public:
  TiledReader(const EditorNode& root, std::string_view name, const MapLegend& legend, const LinkedFiles& linked)
      : root_(root),
        name_(name),
        legend_(legend),
        names_(legend),
        marks_(legend),
        tilesets_(root, legend, linked, marks_) {}

  ParsedMap read() {
    const Json* infinite = root_.find("infinite");
    infinite_ = infinite != nullptr && *infinite == true;
    collect_layers(root_, {}, {}, false);
    names_.check_listed(root_);
    make_map();
    for (const TiledLayer& layer : layers_) {
      const std::int64_t walls_before = walls_painted_;
      for (const TileBlock& block : layer.blocks) paint_tiles(layer, block);
      if (walls_painted_ > walls_before) note_offset(layer);
      for (const EditorNode& object : layer.node.list("objects")) paint_object(layer, tilesets_.resolve(object));
      if (walls_painted_ == walls_before) note_wall_less(layer);
    }
    check_something_marked();
    return {std::move(map_), marks_.used_sources(), advice(), {}, doubts()};
  }

 private:
  void collect_layers(const EditorNode& group, Marks group_marks, Vec2 group_offset, bool group_ignored) {
    for (const EditorNode& node : group.list("layers")) {
      const std::string_view name = node.text("name");
      names_.meet(name);
      if (group_ignored || names_.ignored(name)) {
        collect_layers(node, {}, {}, true);
        continue;
      }
      const bool is_wall = names_.is_wall(name);
      const Marks marks = is_wall ? marks_.of_wall_layer(node) : group_marks.around(marks_.of(node));
      if (is_wall) (speaks_of_collision(name) ? collision_layers_ : other_wall_layers_).add(name);
      const Vec2 offset = group_offset + Vec2{node.number("offsetx", 0), node.number("offsety", 0)};
      layers_.push_back({node, marks, offset, blocks_of(node)});
      collect_layers(node, marks, offset, false);
    }
  }

  std::vector<TileBlock> blocks_of(const EditorNode& layer) {
    if (in_lower_case(layer.text("type")) != "tilelayer" && layer.find("data") == nullptr) return {};
    const bool chunked = layer.find("chunks") != nullptr;
    std::vector<TileBlock> blocks;
    for (const EditorNode& holder : chunked ? layer.list("chunks") : std::vector{layer}) {
      const auto side = [&](const char* key) { return holder.whole(key, root_.number(key, 0)); };
      const TileBlock block = {holder, holder.whole("x", 0), holder.whole("y", 0), side("width"), side("height")};
      check_map_size(block.width, block.height, name_);
      spend(holder, static_cast<double>(block.width * block.height));
      blocks.push_back(block);
    }
    infinite_ = infinite_ || chunked;
    return blocks;
  }

  void spend(const EditorNode& where, double cells) {
    painted_ += cells;
    if (painted_ > kMaxPaintedCells) fail_for_too_many_cells(where);
  }

  void note_offset(const TiledLayer& layer) {
    if (layer.offset == Vec2{}) return;
    const Vec2 cells = projection().in_cells(layer.offset);
    if (std::max(std::abs(cells.x), std::abs(cells.y)) >= 0.5) offset_layers_.add(layer.node.text("name"));
  }

  void note_wall_less(const TiledLayer& layer) {
    const std::string_view name = layer.node.text("name");
    if (marks_.guessing() && layer.marks.wall == nullptr && speaks_of_collision(name)) doubtful_layers_.add(name);
  }

  std::string advice() const {
    return fmt::format(
        "Name the wall layers in map.wall_layers (there are {}), the property in map.wall_property (there "
        "are {}), or tile ids in map.wall_values",
        names_.shown(), marks_.properties().shown());
  }

  void check_something_marked() const {
    const bool chosen = legend_.wall_property.empty() || !legend_.wall_values.empty();
    const bool has_wall_layer = !collision_layers_.empty() || !other_wall_layers_.empty();
    if (chosen || has_wall_layer || marks_.any_property_met() || walls_painted_ > 0) return;
    if (!tilesets_.missing_files().empty()) {
      root_.fail("", fmt::format("nothing marks a wall, perhaps because {} cannot be opened; put it at that path from "
                                 "the map's folder. {}",
                                 tilesets_.missing_files().shown(), advice()));
    }
    root_.fail("", fmt::format("nothing marks a wall: no tile has the property {}, and no layer is named like walls or "
                               "collision. {}; for a map without walls, set map.wall_property to \"\"",
                               excerpt(legend_.wall_property), advice()));
  }

  Warnings doubts() const {
    Warnings warnings;
    const auto add = [&](const NameList& names, std::string_view before, std::string_view after) {
      if (!names.empty()) warnings.push_back(fmt::format("{} {}{}", before, names.shown(), after));
    };
    add(tilesets_.missing_files(), "read without the tileset or template",
        ", which cannot be opened, so any walls that it marks are missing; put it at that path from the map's folder");
    if (legend_.wall_layers.empty() && !collision_layers_.empty()) {
      add(other_wall_layers_, fmt::format("beside {}, walls were also taken from", collision_layers_.shown()),
          "; if that is only art, name the layers that count in map.wall_layers");
    }
    add(doubtful_layers_, "no wall was taken from the layer", "; list it in map.wall_layers or map.ignore_layers");
    add(marks_.doubtful_properties(), "no wall was taken from the property",
        "; if it should block whole cells, make it true or false and name it in map.wall_property");
    add(offset_layers_, "the pixel offset of the layer",
        " is left out, so its walls lie in the cells that hold its tiles");
    add(edge_layers_, "a line on the edge between cells blocks no cell, in the layer",
        "; draw it through the cells that it should block");
    return warnings;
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
    Box objects;
    for (const TiledLayer& layer : infinite_ ? layers_ : std::vector<TiledLayer>()) {
      for (const EditorNode& object : layer.node.list("objects")) {
        for_outlines(layer, tilesets_.resolve(object), [&](const Outline& outline, Marks /*marks*/) {
          for (const Vec2 corner : outline.corners) objects.add(corner);
        });
      }
    }
    if (objects.low.x <= objects.high.x) {
      constexpr double kRounding = 1e-9;
      const auto whole = [](double value) { return static_cast<std::int64_t>(std::clamp(value, -1e12, 1e12)); };
      any_block = true;
      left_ = std::min(left_, whole(std::floor(objects.low.x + kRounding)));
      top_ = std::min(top_, whole(std::floor(objects.low.y + kRounding)));
      right = std::max(right, whole(std::ceil(objects.high.x - kRounding)));
      bottom = std::max(bottom, whole(std::ceil(objects.high.y - kRounding)));
    }
    if (infinite_ && !any_block)
      root_.fail("layers", "hold no tiles or walls, so this infinite map has no size; draw some");
    check_map_size(right - left_, bottom - top_, name_);
    map_ = Grid(static_cast<int>(right - left_), static_cast<int>(bottom - top_));
  }

  /// Read only when needed, since a map of plain tiles can do without their size.
  Projection projection() const { return projection_of(root_, "tilewidth", "tileheight"); }

  /// A wall stays a wall; otherwise the later weight counts.
  void paint(Cell cell, Marks marks) {
    if (marks.wall != nullptr) {
      map_.set(cell, Tile::of_weight(kWallWeight));
      marks.wall->second = true;
      ++walls_painted_;
    } else if (marks.weight != 0 && map_.at(cell).surface != Surface::wall) {
      map_.set(cell, Tile::of_weight(marks.weight));
    }
  }

  static bool has_wall_shapes(const PlacedTile& tile, Marks marks) {
    return !tile.tile->shapes.empty() && !marks.no_wall;
  }

  /// From the cell that holds the tile.
  const std::vector<Cell>& cells_under_shapes(const PlacedTile& tile, const EditorNode& where) {
    const auto [known, is_new] = shape_cells_.try_emplace(tile.id);
    std::vector<Cell>& cells = known->second;
    if (!is_new) return cells;
    const CellWindow reach = {{-map_.width(), -map_.height()}, {map_.width(), map_.height()}};
    for (const Outline& shape : shapes_in_cell(tile, projection())) {
      spend(where, sizeof(Cell) * cover_work(shape, reach));
      cover_cells(shape, reach, [&](Cell cell) { cells.push_back(cell); });
    }
    std::ranges::sort(cells, {}, [](Cell cell) { return std::pair(cell.y, cell.x); });
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
  }

  void paint_tiles(const TiledLayer& layer, const TileBlock& block) {
    const auto ids = read_tile_ids(layer.node, block.holder, block.width * block.height);
    const Cell corner = {static_cast<int>(block.x - left_), static_cast<int>(block.y - top_)};
    const auto width = static_cast<int>(block.width);
    PlacedTile tile = tilesets_.tile(0);
    for (int i = 0; i < std::ssize(ids); ++i) {
      if (unflipped_tile_id(ids[i]) == 0) continue;
      if (ids[i] != tile.id) tile = tilesets_.tile(ids[i]);
      const Cell cell = corner + Cell{i % width, i / width};
      paint(cell, layer.marks.around(tile.marks));
      if (!has_wall_shapes(tile, tile.marks)) continue;
      const std::vector<Cell>& steps = cells_under_shapes(tile, block.holder);
      spend(block.holder, static_cast<double>(steps.size()));
      for (const Cell step : steps) {
        if (map_.contains(cell + step)) paint(cell + step, shape_marks_);
      }
    }
  }

  void paint_object(const TiledLayer& layer, const ResolvedObject& object) {
    for_outlines(layer, object, [&](Outline outline, Marks with) {
      for (Vec2& corner : outline.corners) corner -= Vec2{static_cast<double>(left_), static_cast<double>(top_)};
      const CellWindow window = {{0, 0}, {map_.width(), map_.height()}};
      spend(object.node, cover_work(outline, window));
      cover_cells(outline, window, [&](Cell cell) { paint(cell, with); });
      if (runs_between_cells(outline)) edge_layers_.add(layer.node.text("name"));
    });
  }

  /// Visits each shape of the object that marks something, in Tiled's cells.
  void for_outlines(const TiledLayer& layer, const ResolvedObject& object,
                    const std::function<void(Outline, Marks)>& visit) const {
    const Marks marks = layer.marks.around(object.marks);
    const auto offer = [&](Outline outline, Marks with) {
      const Projection view = projection();
      for (Vec2& corner : outline.corners) corner = view.in_cells(corner + layer.offset);
      visit(std::move(outline), with);
    };
    if (object.tile) {
      if (marks.any()) offer(footprint_of_object(object.node, *object.tile, projection()), marks);
      if (!has_wall_shapes(*object.tile, marks)) return;
      for (const Outline& shape : shapes_of_object(object.node, *object.tile, projection())) {
        offer(shape, shape_marks_);
      }
    } else if (marks.any()) {
      if (object.lacks_template && object.node.find("width") == nullptr) {
        object.node.fail("template",
                         fmt::format("{} cannot be opened, so this object has no shape; put it at that path "
                                     "from the map's folder",
                                     excerpt(object.node.text("template"))));
      }
      offer(outline_of_object(object.node, projection()), marks);
    }
  }

  const EditorNode& root_;
  std::string_view name_;
  const MapLegend& legend_;
  LayerNames names_;
  TiledMarks marks_;
  TiledTilesets tilesets_;
  Marks shape_marks_ = {marks_.source("the collision shapes of tiles")};
  std::map<std::uint32_t, std::vector<Cell>> shape_cells_;
  std::vector<TiledLayer> layers_;
  NameList collision_layers_;
  NameList other_wall_layers_;
  NameList doubtful_layers_;
  NameList offset_layers_;
  NameList edge_layers_;
  bool infinite_ = false;
  double painted_ = 0;
  std::int64_t walls_painted_ = 0;
  std::int64_t left_ = 0;
  std::int64_t top_ = 0;
  Grid map_;
};

}  // namespace

ParsedMap read_tiled_map(const Json& document, std::string_view name, const MapLegend& legend,
                         const LinkedFiles& linked) {
  const EditorNode root(document, name, "Tiled");
  const std::string orientation = in_lower_case(root.text("orientation"));
  if (!orientation.empty() && orientation != "orthogonal" && orientation != "isometric" && orientation != "oblique") {
    root.fail("orientation",
              fmt::format("{} tiles do not form a square grid; use an orthogonal, isometric or oblique map",
                          excerpt(orientation)));
  }
  return TiledReader(root, name, legend, linked).read();
}

}  // namespace muster
