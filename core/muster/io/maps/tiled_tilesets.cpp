#include "muster/io/maps/tiled_tilesets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/maps/editor_node.hpp"
#include "muster/io/maps/tiled_data.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

std::optional<Vec2> anchor_of(const EditorNode& tileset) {
  static const std::map<std::string, std::optional<Vec2>> kAnchors = {{"", {}},
                                                                      {"unspecified", {}},
                                                                      {"topleft", Vec2{0, 0}},
                                                                      {"top", Vec2{0.5, 0}},
                                                                      {"topright", Vec2{1, 0}},
                                                                      {"left", Vec2{0, 0.5}},
                                                                      {"center", Vec2{0.5, 0.5}},
                                                                      {"right", Vec2{1, 0.5}},
                                                                      {"bottomleft", Vec2{0, 1}},
                                                                      {"bottom", Vec2{0.5, 1}},
                                                                      {"bottomright", Vec2{1, 1}}};
  const std::string name = in_lower_case(tileset.text("objectalignment"));
  if (kAnchors.contains(name)) return kAnchors.at(name);
  tileset.fail("objectalignment", fmt::format("is {}; write one such as topleft, center or bottom", excerpt(name)));
}

/// Calls `take(tile id, node)` for the members of an object that is keyed by tile id, as before Tiled 1.2.
template <class Take>
void for_tiles_by_key(const EditorNode& by_id, const Take& take) {
  for (const auto& member : by_id.json().get_ref<const Json::object_t&>()) {
    const double id = number_in(member.first).value_or(-1);
    if (!(id >= 0 && id < 1e9)) by_id.fail(member.first, "is no tile id; export the map from Tiled again");
    take(static_cast<std::int64_t>(id), by_id.object(member.first));
  }
}

std::uint32_t tile_id_of(const EditorNode& object) { return static_cast<std::uint32_t>(object.whole("gid", 0)); }

}  // namespace

TiledTilesets::TiledTilesets(const EditorNode& map, const MapLegend& legend, const LinkedFiles& linked,
                             TiledMarks& marks)
    : linked_(linked),
      marks_(marks),
      reads_shapes_(legend.tile_shapes == "walls" || (legend.tile_shapes == "auto" && marks.guessing())),
      reads_properties_(!legend.wall_property.empty() || !legend.weight_property.empty()) {
  unknown_tileset_.tile_size = {map.number("tilewidth", 0), map.number("tileheight", 0)};
  for (const double id : legend.wall_values) {
    listed_walls_[static_cast<std::int64_t>(std::clamp(id, -1.0, 1e10))] = marks.source("the tiles in map.wall_values");
  }
  const auto references = map.list("tilesets");
  if (references.size() > kMaxLinkedFiles) {
    map.fail("tilesets", fmt::format("are more than the limit of {}", kMaxLinkedFiles));
  }
  for (const EditorNode& reference : references) by_first_id_[reference.whole("firstgid")] = tileset_of(reference, "");
}

std::optional<EditorNode> TiledTilesets::open(const EditorNode& referrer, const std::string& path) {
  if (file_names_.size() == kMaxLinkedFiles) {
    referrer.fail("", fmt::format("the map refers to more files than the limit of {}", kMaxLinkedFiles));
  }
  const std::string& name = file_names_.emplace_back(printable_line(path));
  auto bytes = linked_(path);
  try {
    if (bytes) {
      const std::string text = decode_text(std::move(*bytes), name);
      documents_.push_back(std::make_shared<const Json>(parse_json_or_tiled_xml(text, name)));
      return EditorNode(*documents_.back(), name, "Tiled");
    }
  } catch (const InputError& error) {
    if (reads_properties_ || reads_shapes_) referrer.fail("", error.what());
  }
  missing_.add(path);
  return std::nullopt;
}

const Tileset* TiledTilesets::tileset_of(const EditorNode& reference, std::string_view folder) {
  const std::string_view source = reference.text("source");
  if (source.empty()) return &tilesets_.emplace_back(read_tileset(reference));
  if (source.starts_with(":/")) return &unknown_tileset_;  // One of those built into Tiled.
  const std::string path = std::string(source.starts_with('/') ? "" : folder).append(source);
  const auto [known, is_new] = by_path_.emplace(path, &unknown_tileset_);
  if (!is_new) return known->second;
  if (const auto node = open(reference, path)) {
    const std::string_view type = node->text("type");
    if (!type.empty() && type != "tileset") reference.fail("source", excerpt(path) + " is not a tileset; name one");
    known->second = &tilesets_.emplace_back(read_tileset(*node));
    documents_.pop_back();
  }
  return known->second;
}

Tileset TiledTilesets::read_tileset(const EditorNode& node) {
  const Vec2 usual = unknown_tileset_.tile_size;
  Tileset tileset = {.tile_size = {node.number("tilewidth", usual.x), node.number("tileheight", usual.y)},
                     .anchor = anchor_of(node),
                     .fits_grid = node.text("tilerendersize") == "grid",
                     .keeps_aspect = node.text("fillmode") == "preserve-aspect-fit"};
  if (node.find("tileoffset") != nullptr) {
    tileset.offset = {node.object("tileoffset").number("x", 0), node.object("tileoffset").number("y", 0)};
  }
  const auto add = [&](std::int64_t id, const EditorNode& tile) { tileset.tiles[id] = read_tile(tile, node, tileset); };
  if (const Json* tiles = node.find("tiles"); tiles != nullptr && tiles->is_object()) {
    for_tiles_by_key(node.object("tiles"), add);
  } else {
    for (const EditorNode& tile : node.list("tiles")) add(tile.whole("id"), tile);
  }
  if (node.find("tileproperties") != nullptr) {
    for_tiles_by_key(node.object("tileproperties"), [&](std::int64_t id, const EditorNode& values) {
      tileset.tiles[id].marks = tileset.tiles[id].marks.overridden_by(marks_.of_named_values(values));
    });
  }
  return tileset;
}

TiledTile TiledTilesets::read_tile(const EditorNode& node, const EditorNode& tileset_node, const Tileset& tileset) {
  TiledTile tile = {
      marks_.of(node),
      {node.number("width", node.number("imagewidth", 0)), node.number("height", node.number("imageheight", 0))}};
  if (!reads_shapes_ || node.find("objectgroup") == nullptr) return tile;

  // In a tileset with an isometric grid, shapes are drawn on one such cell at the foot of the image.
  Projection projection;
  Vec2 origin;
  if (tileset_node.find("grid") != nullptr && tileset_node.object("grid").text("orientation") == "isometric") {
    projection = projection_of(tileset_node.object("grid"), "width", "height");
    origin = {projection.cell.x / 2, (tile.size.y > 0 ? tile.size.y : tileset.tile_size.y) - projection.cell.y};
  }
  for (const EditorNode& object : node.object("objectgroup").list("objects")) {
    if (marks_.of(object).no_wall) continue;
    Outline shape = outline_of_object(object, projection);
    shape_corners_ += shape.corners.size();
    if (shape_corners_ > kMaxShapeCorners) {
      object.fail("", fmt::format("the tiles' shapes have more corners than the limit of {}; set map.tile_shapes to "
                                  "\"ignore\"",
                                  kMaxShapeCorners));
    }
    for (Vec2& corner : shape.corners) corner += origin;
    if (!shape.corners.empty()) tile.shapes.push_back(std::move(shape));
  }
  return tile;
}

PlacedTile TiledTilesets::place(const Tileset* tileset, std::int64_t first_id, std::uint32_t id) const {
  static const TiledTile kPlainTile;
  const auto found = tileset->tiles.find(unflipped_tile_id(id) - first_id);
  const TiledTile& tile = found == tileset->tiles.end() ? kPlainTile : found->second;
  const Vec2 size = tile.size.x > 0 && tile.size.y > 0 ? tile.size : tileset->tile_size;
  return {tileset, &tile, tile.marks, {std::max(size.x, 1.0), std::max(size.y, 1.0)}, id};
}

PlacedTile TiledTilesets::tile(std::uint32_t id) const {
  const auto after = by_first_id_.upper_bound(unflipped_tile_id(id));
  PlacedTile placed = after == by_first_id_.begin() ? place(&unknown_tileset_, 0, id)
                                                    : place(std::prev(after)->second, std::prev(after)->first, id);
  const auto listed = listed_walls_.find(unflipped_tile_id(id));
  if (listed != listed_walls_.end()) placed.marks.wall = listed->second;
  return placed;
}

const TiledTilesets::Template* TiledTilesets::template_of(const EditorNode& object) {
  const std::string path(object.text("template"));
  const auto [entry, is_new] = templates_.try_emplace(path);
  std::optional<Template>& known = entry->second;
  if (const auto file = is_new ? open(object, path) : std::nullopt) {
    Template read = {file->object("object")};
    read.marks = marks_.of_properties(read.object);
    // A template numbers its tile in a tileset of its own.
    if (tile_id_of(read.object) != 0) {
      const EditorNode reference = file->object("tileset");
      const Tileset* tileset = tileset_of(reference, path.substr(0, path.find_last_of("/\\") + 1));
      read.tile = place(tileset, reference.whole("firstgid"), tile_id_of(read.object));
    }
    known = std::move(read);
  }
  return known ? &*known : nullptr;
}

ResolvedObject TiledTilesets::resolve(const EditorNode& object) {
  ResolvedObject resolved = {object};
  if (!object.text("template").empty()) {
    const Template* base = template_of(object);
    resolved.lacks_template = base == nullptr;
    if (base != nullptr) resolved = {object.with_defaults(base->object), base->marks, base->tile};
  }
  if (tile_id_of(object) != 0) resolved.tile = tile(tile_id_of(object));
  Marks beneath = resolved.tile ? resolved.tile->marks : Marks();
  if (marks_.guessing() && named_like_walls(resolved.node.text("name"))) {
    beneath.wall = marks_.source("objects named " + excerpt(resolved.node.text("name")));
  }
  const bool has_own_class = !object.text("type").empty() || !object.text("class").empty();
  resolved.marks = beneath.overridden_by(marks_.of_class(has_own_class ? object : resolved.node))
                       .overridden_by(resolved.marks)
                       .overridden_by(marks_.of_properties(object));
  return resolved;
}

}  // namespace muster
