#include "muster/io/maps/editor_node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster {

EditorNode::EditorNode(const Json& json, std::string_view file, std::string_view editor, std::string path)
    : json_(&json), file_(file), editor_(editor), path_(std::move(path)) {
  if (!json.is_object()) fail_for_type("", &json, "an object");
}

EditorNode EditorNode::with_defaults(const EditorNode& base) const {
  EditorNode node = *this;
  node.defaults_ = base.json_;
  return node;
}

const Json* EditorNode::find(std::string_view key) const {
  // An object has one shape, so its own replaces its template's.
  constexpr std::array<std::string_view, 6> kShapes = {"polygon", "polyline", "ellipse", "capsule", "point", "text"};
  const bool replaced =
      defaults_ != nullptr && contains(kShapes, key) &&
      std::ranges::any_of(kShapes, [&](std::string_view shape) { return json_->contains(std::string(shape)); });
  for (const Json* object : {json_, replaced ? nullptr : defaults_}) {
    if (object == nullptr) break;
    for (const auto& [name, value] : object->get_ref<const Json::object_t&>()) {
      if (name == key) return value.is_null() ? nullptr : &value;
    }
  }
  return nullptr;
}

EditorNode EditorNode::object(std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) fail_for_type(key, nullptr, {});
  return {*value, file_, editor_, path_to(key)};
}

std::vector<EditorNode> EditorNode::list(std::string_view key) const {
  const Json* entries = find(key);
  if (entries == nullptr) return {};
  if (!entries->is_array()) fail_for_type(key, entries, "a list");
  if (entries->size() > kMaxEditorListSize)
    fail(key, fmt::format("is longer than the limit of {}", kMaxEditorListSize));
  std::vector<EditorNode> nodes;
  for (const Json& entry : *entries)
    nodes.emplace_back(entry, file_, editor_, fmt::format("{}.{}", path_to(key), nodes.size()));
  return nodes;
}

double EditorNode::number(std::string_view key, std::optional<double> fallback) const {
  const Json* value = find(key);
  if (value == nullptr && fallback) return *fallback;
  if (value == nullptr) fail_for_type(key, nullptr, {});
  if (!value->is_number()) fail_for_type(key, value, "a number");
  const auto result = value->get<double>();
  if (std::abs(result) > 1e10) fail(key, fmt::format("is {}, beyond the limit of any map", shown_json(*value)));
  return result;
}

std::int64_t EditorNode::whole(std::string_view key, std::optional<double> fallback) const {
  const double value = number(key, fallback);
  if (value != std::floor(value)) fail_for_type(key, find(key), "a whole number");
  return static_cast<std::int64_t>(value);
}

std::string_view EditorNode::text(std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) return {};
  if (!value->is_string()) fail_for_type(key, value, "text");
  return value->get_ref<const std::string&>();
}

bool EditorNode::flag(std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) return false;
  if (!value->is_boolean()) fail_for_type(key, value, "true or false");
  return value->get<bool>();
}

void EditorNode::fail_for_type(std::string_view key, const Json* value, std::string_view wanted) const {
  if (value == nullptr) fail(key, fmt::format("is missing; save the map from {} again", editor_));
  fail(key, fmt::format("is {}, where {} writes {}", shown_json(*value), editor_, wanted));
}

std::string EditorNode::path_to(std::string_view key) const {
  return fmt::format("{}{}{}", path_, path_.empty() || key.empty() ? "" : ".", key);
}

void EditorNode::fail(std::string_view key, std::string_view cause) const {
  const std::string path = printable_line(path_to(key));
  throw InputError(fmt::format("{}: {}{}{}", file_, path, path.empty() ? "" : ": ", cause));
}

void fail_for_too_many_cells(const EditorNode& where) {
  where.fail("", fmt::format("the layers and objects cover more cells together than the limit of {}; list the layers "
                             "that do not matter in map.ignore_layers",
                             kMaxPaintedCells));
}

}  // namespace muster
