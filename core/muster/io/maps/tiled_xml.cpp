#include "muster/io/maps/editor_node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <pugixml.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::string_view kXmlBlanks = " \t\n";

class TiledXml {
 public:
  TiledXml(std::string_view text, std::string_view name) : text_(text), name_(name) {}

  Json read() {
    if (in_lower_case(text_.substr(0, 200)).find("<!doctype html") != std::string::npos) return {{"type", "html"}};
    const auto marks = std::ranges::count_if(text_, [](char letter) { return letter == '<' || letter == '='; });
    if (marks > kMaxXmlMarks) {
      fail(0, fmt::format("there are more tags and attributes than the limit of {}; in Tiled's map properties, set the "
                          "tile layer format to CSV",
                          kMaxXmlMarks));
    }
    pugi::xml_document document;
    const auto parsed = document.load_buffer(text_.data(), text_.size(), pugi::parse_default | pugi::parse_doctype,
                                             pugi::encoding_utf8);
    if (!parsed) {
      fail(parsed.offset, fmt::format("not valid XML ({}); if it is cut short, save it again", parsed.description()));
    }
    for (const pugi::xml_node node : document.children()) {
      // pugixml leaves them as they are written, which would misread the names and numbers that they stand for.
      if (node.type() == pugi::node_doctype && std::string_view(node.value()).find("<!ENTITY") != std::string::npos) {
        fail(node.offset_debug(), "XML entities are declared, and those are never expanded; write their text in place");
      }
    }
    const pugi::xml_node root = document.document_element();
    const std::string_view kind = root.name();
    Json json = kind == "map" || kind == "tileset" || kind == "template" ? element(root, 0) : Json::object();
    json["type"] = kind;
    if (kind == "map" && !json.contains("layers")) json["layers"] = Json::array();
    return json;
  }

 private:
  [[noreturn]] void fail(std::ptrdiff_t offset, std::string_view cause) const {
    const std::string_view before = text_.substr(0, std::max<std::ptrdiff_t>(offset, 0));
    fail_at_line(name_, 1 + static_cast<int>(std::ranges::count(before, '\n')), cause);
  }

  double number(pugi::xml_node node, std::string_view what, std::string_view text) const {
    const auto value = number_in(without_blanks(text));
    if (value && std::isfinite(*value)) return *value;
    fail(node.offset_debug(), fmt::format("{} of <{}> is {}; write a number", what, node.name(), excerpt(text)));
  }

  /// Those that bear on walls.
  void copy_attributes(pugi::xml_node node, Json& json) const {
    for (const char* key : {"name", "type", "class", "source", "template", "orientation", "objectalignment",
                            "tilerendersize", "fillmode"}) {
      if (const auto attribute = node.attribute(key)) json[key] = attribute.value();
    }
    for (const char* key : {"id", "gid", "firstgid", "x", "y", "width", "height", "tilewidth", "tileheight", "rotation",
                            "offsetx", "offsety", "skewx", "skewy"}) {
      if (const auto attribute = node.attribute(key)) json[key] = number(node, key, attribute.value());
    }
  }

  Json attributes(pugi::xml_node node) const {
    Json json = Json::object();
    copy_attributes(node, json);
    return json;
  }

  Json element(pugi::xml_node node, std::size_t depth) {
    if (depth == kMaxJsonDepth) {
      fail(node.offset_debug(), fmt::format("nesting is deeper than the limit of {}", kMaxJsonDepth));
    }
    Json json = Json::object();
    copy_attributes(node, json);
    if (depth == 0) json["infinite"] = infinite_ = node.attribute("infinite").as_bool();
    const std::string_view parent = node.name();
    for (const pugi::xml_node child : node.children()) {
      const std::string_view tag = child.name();
      if (tag == "properties") {
        add_properties(child, json);
      } else if (tag == "data") {
        add_tiles(child, json);
      } else if (tag == "polygon" || tag == "polyline") {
        json[child.name()] = corners(child);
      } else if (tag == "ellipse" || tag == "capsule" || tag == "point" || tag == "text") {
        json[child.name()] = true;
      } else if (tag == "tileoffset" || tag == "grid") {
        json[child.name()] = attributes(child);
      } else if (tag == "image") {
        json["imagewidth"] = child.attribute("width").as_int();
        json["imageheight"] = child.attribute("height").as_int();
      } else if ((parent == "template" && !tag.empty()) || (parent == "tile" && tag == "objectgroup")) {
        json[child.name()] = element(child, depth + 1);
      } else if (tag == "tileset" || tag == "tile" || tag == "object") {
        json[std::string(tag) + 's'].push_back(element(child, depth + 1));
      } else if (tag == "layer" || tag == "objectgroup" || tag == "imagelayer" || tag == "group") {
        json["layers"].push_back(element(child, depth + 1));
        json["layers"].back()["type"] = tag == "layer" ? "tilelayer" : tag;
      }
    }
    return json;
  }

  void add_properties(pugi::xml_node properties, Json& owner) const {
    for (const pugi::xml_node property : properties.children("property"))
      owner["properties"].push_back({{"name", property.attribute("name").value()}, {"value", value_of(property, 0)}});
  }

  /// That of a class is an object of its members.
  Json value_of(pugi::xml_node property, std::size_t depth) const {
    if (depth == kMaxJsonDepth)
      fail(property.offset_debug(), fmt::format("nesting is deeper than the limit of {}", kMaxJsonDepth));
    const auto value = property.attribute("value");
    if (property.child("properties").empty()) return value.empty() ? property.text().get() : value.value();
    Json members = Json::object();
    for (const pugi::xml_node member : property.child("properties").children("property"))
      members[member.attribute("name").value()] = value_of(member, depth + 1);
    return members;
  }

  void add_tiles(pugi::xml_node data, Json& layer) const {
    const std::string_view encoding = data.attribute("encoding").value();
    layer["encoding"] = encoding.empty() ? "csv" : encoding;
    layer["compression"] = data.attribute("compression").value();
    // The text stays whole, so that a large layer counts as one value. The oldest form has an element for each tile.
    const auto text_of = [&](pugi::xml_node holder) {
      std::string text;
      for (const pugi::xml_node part : holder.children()) {
        text += encoding.empty() && part.type() == pugi::node_element
                    ? std::string(part.attribute("gid").as_string("0")) + ','
                    : part.value();
      }
      return text;
    };
    if (data.child("chunk").empty()) {
      std::string text = text_of(data);
      const bool is_blank = text.find_first_not_of(kXmlBlanks) == std::string::npos;
      if (infinite_ && is_blank) layer["chunks"] = Json::array();
      layer["data"] = std::move(text);
    }
    for (const pugi::xml_node chunk : data.children("chunk")) {
      layer["chunks"].push_back(attributes(chunk));
      layer["chunks"].back()["data"] = text_of(chunk);
    }
  }

  Json corners(pugi::xml_node shape) {
    Json list = Json::array();
    std::string_view points = shape.attribute("points").value();
    for (auto point = take_word(points); !point.empty(); point = take_word(points)) {
      if (++corners_ > kMaxXmlMarks / 4) {
        fail(shape.offset_debug(), fmt::format("the shapes have more corners than the limit of {}", kMaxXmlMarks / 4));
      }
      const std::size_t comma = point.find(',');
      const std::string_view y = comma == std::string_view::npos ? "" : point.substr(comma + 1);
      list.push_back({{"x", number(shape, "an x", point.substr(0, comma))}, {"y", number(shape, "a y", y)}});
    }
    return list;
  }

  std::string_view text_;
  std::string_view name_;
  bool infinite_ = false;
  std::int64_t corners_ = 0;
};

}  // namespace

Json parse_json_or_tiled_xml(std::string_view text, std::string_view name) {
  const bool is_xml = LineReader(text, name).next().value_or("").starts_with('<');
  return is_xml ? TiledXml(text, name).read() : parse_json(text, name);
}

}  // namespace muster
