#include "muster/io/maps/tiled_node.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster {

TiledNode::TiledNode(const Json& json, std::string_view file, std::string path)
    : json_(&json), file_(file), path_(std::move(path)) {
  if (!json.is_object()) fail("", fmt::format("is {}, where Tiled writes an object", shown_json(json)));
}

const Json* TiledNode::find(std::string_view key) const {
  for (const auto& [name, value] : json_->get_ref<const Json::object_t&>()) {
    if (name == key) return value.is_null() ? nullptr : &value;
  }
  return nullptr;
}

TiledNode TiledNode::object(std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) fail(key, "is missing; export the map from Tiled again");
  return {*value, file_, path_to(key)};
}

std::vector<TiledNode> TiledNode::list(std::string_view key) const {
  const Json* entries = find(key);
  if (entries == nullptr) return {};
  if (!entries->is_array()) fail(key, fmt::format("is {}, where Tiled writes a list", shown_json(*entries)));
  if (entries->size() > kMaxTiledListSize) fail(key, fmt::format("is longer than the limit of {}", kMaxTiledListSize));
  std::vector<TiledNode> nodes;
  for (const Json& entry : *entries) nodes.emplace_back(entry, file_, fmt::format("{}.{}", path_to(key), nodes.size()));
  return nodes;
}

double TiledNode::number(std::string_view key, std::optional<double> fallback) const {
  const Json* value = find(key);
  if (value == nullptr && fallback) return *fallback;
  if (value == nullptr) fail(key, "is missing; export the map from Tiled again");
  if (!value->is_number()) fail(key, fmt::format("is {}, where Tiled writes a number", shown_json(*value)));
  const auto result = value->get<double>();
  if (std::abs(result) > 1e10) fail(key, fmt::format("is {}, beyond the limit of any map", shown_json(*value)));
  return result;
}

std::int64_t TiledNode::whole(std::string_view key, std::optional<double> fallback) const {
  const double value = number(key, fallback);
  if (value != std::floor(value)) fail(key, fmt::format("is {}, where Tiled writes a whole number", value));
  return static_cast<std::int64_t>(value);
}

std::string_view TiledNode::text(std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) return {};
  if (!value->is_string()) fail(key, fmt::format("is {}, where Tiled writes text", shown_json(*value)));
  return value->get_ref<const std::string&>();
}

bool TiledNode::flag(std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) return false;
  if (!value->is_boolean()) fail(key, fmt::format("is {}, where Tiled writes true or false", shown_json(*value)));
  return value->get<bool>();
}

std::string TiledNode::path_to(std::string_view key) const {
  return fmt::format("{}{}{}", path_, path_.empty() || key.empty() ? "" : ".", key);
}

void TiledNode::fail(std::string_view key, std::string_view cause) const {
  const std::string path = printable_line(path_to(key));
  throw InputError(fmt::format("{}: {}{}{}", file_, path, path.empty() ? "" : ": ", cause));
}

}  // namespace muster
