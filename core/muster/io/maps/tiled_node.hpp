#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/io/text/json_text.hpp"

namespace muster {

/// An object in a Tiled file that knows where it is. A key that is missing or of the wrong type throws InputError.
class TiledNode {
 public:
  /// `json` and `file` must outlive the node.
  TiledNode(const Json& json, std::string_view file, std::string path = {});

  const Json& json() const { return *json_; }
  /// Null if the key is absent or null.
  const Json* find(std::string_view key) const;
  TiledNode object(std::string_view key) const;
  /// The objects of a list; none if it is absent.
  std::vector<TiledNode> list(std::string_view key) const;

  /// Without a fallback, the key is required.
  double number(std::string_view key, std::optional<double> fallback = {}) const;
  std::int64_t whole(std::string_view key, std::optional<double> fallback = {}) const;
  /// Empty if the key is absent.
  std::string_view text(std::string_view key) const;
  bool flag(std::string_view key) const;

  /// `key` may be empty, for the node itself.
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

 private:
  std::string path_to(std::string_view key) const;

  const Json* json_;
  std::string_view file_;
  std::string path_;
};

}  // namespace muster
