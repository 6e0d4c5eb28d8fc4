#include "muster/io/maps/tiled_marks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// Properties may be typed, or text as in older and XML files.
std::optional<double> property_number(const Json& value) {
  if (value.is_boolean()) return value.get<bool>() ? 1 : 0;
  if (value.is_number()) return value.get<double>();
  if (!value.is_string()) return std::nullopt;
  const std::string word = in_lower_case(without_blanks(value.get_ref<const std::string&>()));
  if (word == "true" || word == "yes") return 1;
  if (word == "false" || word == "no") return 0;
  return number_in(word);
}

std::string_view xml_attribute(std::string_view tag, std::string_view name) {
  for (std::size_t equals = tag.find('='); equals != std::string_view::npos; equals = tag.find('=')) {
    const std::string_view before = tag.substr(0, equals);
    const std::size_t open = tag.find_first_of("\"'", equals);
    const std::size_t close = open == std::string_view::npos ? open : tag.find(tag[open], open + 1);
    if (close == std::string_view::npos) break;
    if (before.substr(before.find_last_of(" \t\n") + 1) == name) return tag.substr(open + 1, close - open - 1);
    tag.remove_prefix(close + 1);
  }
  return {};
}

/// Calls `take(tile id, name, value)` for the tiles' own properties in a .tsx file, which even a JSON map may refer to.
template <class Take>
void scan_xml_tileset(std::string_view xml, std::string_view name, const Take& take) {
  bool has_tileset = false;
  int depth = 0;
  std::optional<double> tile;
  for (std::size_t open = xml.find('<'); open != std::string_view::npos; open = xml.find('<')) {
    xml.remove_prefix(open + 1);
    const std::size_t close = xml.find(xml.starts_with("!--") ? "-->" : ">");
    if (close == std::string_view::npos) break;
    const std::string_view tag = xml.substr(0, close);
    xml.remove_prefix(close);
    if (tag.starts_with('?') || tag.starts_with('!')) continue;
    const std::string_view element = tag.substr(0, tag.find_first_of(" \t\n"));
    has_tileset = has_tileset || (depth == 0 && element == "tileset");
    if (depth == 1) tile = element == "tile" ? number_in(xml_attribute(tag, "id")) : std::nullopt;
    if (depth == 3 && element == "property" && tile && *tile >= 0 && *tile < 1e9) {
      take(static_cast<std::int64_t>(*tile), xml_attribute(tag, "name"), xml_attribute(tag, "value"));
    }
    depth += tag.starts_with('/') ? -1 : tag.ends_with('/') ? 0 : 1;
  }
  if (!has_tileset || depth != 0) throw InputError(fmt::format("{}: is not a whole tileset; save it again", name));
}

}  // namespace

TiledMarks::TiledMarks(const TiledNode& map, const MapLegend& legend, const TilesetLoader& load)
    : wall_property_(in_lower_case(legend.wall_property)), weight_property_(in_lower_case(legend.weight_property)) {
  for (const double id : legend.wall_values) add_tile(static_cast<std::int64_t>(id), kWallWeight);
  if (wall_property_.empty() && weight_property_.empty()) return;
  const auto tilesets = map.list("tilesets");
  if (tilesets.size() > kMaxTilesets) map.fail("tilesets", fmt::format("are more than the limit of {}", kMaxTilesets));
  for (const TiledNode& tileset : tilesets) {
    if (tileset.text("source").empty()) {
      add_tileset(tileset, tileset.whole("firstgid"));
    } else {
      add_external_tileset(tileset, load);
    }
  }
}

void TiledMarks::add_tile(std::int64_t global_id, TerrainMark mark) {
  if (mark != kNoMark) tiles_[global_id] = mark_over(tiles_[global_id], mark);
}

void TiledMarks::add_tileset(const TiledNode& tileset, std::int64_t first_id) {
  // Before version 1.2, "tiles" was an object and the properties stood apart, keyed by tile id.
  if (const Json* tiles = tileset.find("tiles"); tiles != nullptr && !tiles->is_object()) {
    for (const TiledNode& tile : tileset.list("tiles")) add_tile(first_id + tile.whole("id"), of_properties(tile));
  }
  if (tileset.find("tileproperties") == nullptr) return;
  const TiledNode by_id = tileset.object("tileproperties");
  for (const auto& [key, values] : by_id.json().get_ref<const Json::object_t&>()) {
    const double id = number_in(key).value_or(-1);
    if (!(id >= 0 && id < 1e9)) by_id.fail(key, "is no tile id; export the map from Tiled again");
    add_tile(first_id + static_cast<std::int64_t>(id), of_named_values(by_id.object(key)));
  }
}

void TiledMarks::add_external_tileset(const TiledNode& reference, const TilesetLoader& load) {
  const std::int64_t first_id = reference.whole("firstgid");
  const std::string name = printable_line(reference.text("source"));
  std::string text;
  try {
    text = load(reference.text("source"));
  } catch (const InputError& error) {
    reference.fail("source", fmt::format("{}. If no tile properties are needed, set map.wall_property and "
                                         "map.weight_property to \"\"",
                                         error.what()));
  }
  external_bytes_ += text.size();
  if (external_bytes_ > kMaxFileBytes) {
    reference.fail("source", fmt::format("the tilesets together pass the limit of {} MB", kMaxFileBytes / kMebibyte));
  }
  if (LineReader(text, name).next().value_or("").starts_with('<')) {
    scan_xml_tileset(text, name, [&](std::int64_t id, std::string_view property, std::string_view value) {
      add_tile(first_id + id, of_property(reference, property, std::string(value)));
    });
  } else {
    const Json tileset = parse_json(text, name);
    add_tileset(TiledNode(tileset, name), first_id);
  }
}

TerrainMark TiledMarks::of_tile(std::uint32_t global_id) const {
  const auto found = tiles_.find(global_id);
  return found == tiles_.end() ? kNoMark : found->second;
}

TerrainMark TiledMarks::of_properties(const TiledNode& owner) {
  const Json* properties = owner.find("properties");
  if (properties != nullptr && properties->is_object()) return of_named_values(owner.object("properties"));
  TerrainMark mark = kNoMark;
  for (const TiledNode& property : owner.list("properties")) {
    const Json* value = property.find("value");
    if (value != nullptr) mark = mark_over(mark, of_property(property, property.text("name"), *value));
  }
  return mark;
}

TerrainMark TiledMarks::of_named_values(const TiledNode& values) {
  TerrainMark mark = kNoMark;
  for (const auto& [name, value] : values.json().get_ref<const Json::object_t&>()) {
    mark = mark_over(mark, of_property(values, name, value));
  }
  return mark;
}

TerrainMark TiledMarks::of_property(const TiledNode& where, std::string_view name, const Json& value) {
  const std::string lower = in_lower_case(name);
  if (lower.empty() || (lower != wall_property_ && lower != weight_property_)) return kNoMark;
  property_met_ = true;
  const auto number = property_number(value);
  if (lower == wall_property_) {
    if (number) return *number != 0 ? kWallWeight : kNoMark;
    where.fail("", fmt::format("the property {} is {}; make it true or false, or name another in map.wall_property",
                               excerpt(name), shown_json(value)));
  }
  if (!number || *number < 1 || *number > kWallWeight || *number != std::floor(*number)) {
    where.fail("", fmt::format("the property {} is {}; make it a whole number from 1 to 255, or name another, or \"\", "
                               "in map.weight_property",
                               excerpt(name), shown_json(value)));
  }
  return static_cast<TerrainMark>(*number);
}

}  // namespace muster
