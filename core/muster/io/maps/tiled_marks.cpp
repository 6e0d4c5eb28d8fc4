#include "muster/io/maps/tiled_marks.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/io/text/text_scan.hpp"
#include "muster/world/grid.hpp"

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

}  // namespace

TiledMarks::TiledMarks(const MapLegend& legend)
    : wall_property_(in_lower_case(legend.wall_property)),
      weight_property_(in_lower_case(legend.weight_property)),
      guessing_(legend.wall_layers.empty() && legend.wall_values.empty() &&
                wall_property_ == MapLegend().wall_property) {}

Marks TiledMarks::of_class(const EditorNode& owner) {
  Marks by_class;
  // Tiled has called it both.
  for (const char* key : {"type", "class"}) {
    const Json* name = owner.find(key);
    if (guessing_ && name != nullptr && name->is_string() && named_like_walls(owner.text(key))) {
      by_class.wall = source("class " + excerpt(owner.text(key)));
    }
  }
  return by_class;
}

Marks TiledMarks::of_properties(const EditorNode& owner) {
  const Json* properties = owner.find("properties");
  if (properties != nullptr && properties->is_object()) return of_named_values(owner.object("properties"));
  Reading reading;
  for (const EditorNode& property : owner.list("properties")) {
    if (const Json* value = property.find("value")) read_property(property, property.text("name"), *value, reading);
  }
  return reading.guessed.overridden_by(reading.stated);
}

Marks TiledMarks::of_wall_layer(const EditorNode& layer) {
  if (const Json* properties = layer.find("properties"); properties != nullptr && properties->is_array()) {
    for (const EditorNode& property : layer.list("properties")) properties_.add(property.text("name"));
  }
  return {source("layer " + excerpt(layer.text("name")))};
}

Marks TiledMarks::of_named_values(const EditorNode& values) {
  Reading reading;
  for (const auto& [name, value] : values.json().get_ref<const Json::object_t&>()) {
    read_property(values, name, value, reading);
  }
  return reading.guessed.overridden_by(reading.stated);
}

void TiledMarks::read_property(const EditorNode& where, std::string_view name, const Json& value, Reading& reading) {
  if (name.empty()) return;
  if (value.is_object()) {
    for (const auto& [member, inner] : value.get_ref<const Json::object_t&>())
      read_property(where, member, inner, reading);
    return;
  }
  properties_.add(name);
  const std::string lower = in_lower_case(name);
  const auto number = property_number(value);
  const auto settle = [&](Marks& marks, bool is_wall) {
    property_met_ = true;
    if (is_wall) marks.wall = source("property " + excerpt(name));
    marks.no_wall = marks.wall == nullptr;
  };
  if (lower == wall_property_) {
    if (number) return settle(reading.stated, *number != 0);
    if (value.is_string() && lower != MapLegend().wall_property) return settle(reading.stated, true);
    where.fail("", fmt::format("the property {} is {}; make it true or false, or name another in map.wall_property",
                               excerpt(name), shown_json(value)));
  }
  if (lower == weight_property_) {
    if (!number || *number < 1 || *number > kWallWeight || *number != std::floor(*number)) {
      where.fail("", fmt::format("the property {} is {}; make it a whole number from 1 to 255, or name another, or "
                                 "\"\", in map.weight_property",
                                 excerpt(name), shown_json(value)));
    }
    if (*number == kWallWeight) return settle(reading.stated, true);
    property_met_ = true;
    reading.stated.weight = static_cast<std::uint8_t>(*number);
    return;
  }
  if (!guessing_) return;
  if (number && named_like_walls(name)) return settle(reading.guessed, *number != 0);
  if (number == 0 && named_like_ground(name)) return settle(reading.guessed, true);
  // Where only the ground is marked, the walls are not known yet.
  if (number && named_like_ground(name)) reading.guessed.no_wall = reading.guessed.wall == nullptr;
  if (number != 0 && (named_like_walls(name) || speaks_of_collision(name))) doubtful_.add(name);
}

std::string TiledMarks::used_sources() const {
  constexpr std::size_t kLongestList = 300;
  std::string text;
  for (const auto& [description, used] : sources_) {
    if (!used) continue;
    if (text.size() > kLongestList) return text + " and more";
    text.append(text.empty() ? "" : ", ").append(description);
  }
  return text;
}

}  // namespace muster
