#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/json_text.hpp"

namespace muster {

/// An object in a map editor's file that knows where it is. A key that is missing or of the wrong type throws
/// InputError.
class EditorNode {
 public:
  /// All but `path` must outlive the node.
  EditorNode(const Json& json, std::string_view file, std::string_view editor, std::string path = {});

  /// The same object, taking the keys that it lacks from `base`.
  EditorNode with_defaults(const EditorNode& base) const;

  const Json& json() const { return *json_; }
  /// Null if the key is absent or null.
  const Json* find(std::string_view key) const;
  EditorNode object(std::string_view key) const;
  /// The objects of a list; none if it is absent.
  std::vector<EditorNode> list(std::string_view key) const;

  /// Without a fallback, the key is required.
  double number(std::string_view key, std::optional<double> fallback = {}) const;
  std::int64_t whole(std::string_view key, std::optional<double> fallback = {}) const;
  /// Empty if the key is absent.
  std::string_view text(std::string_view key) const;
  bool flag(std::string_view key) const;

  /// `key` may be empty, for the node itself.
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

 private:
  [[noreturn]] void fail_for_type(std::string_view key, const Json* value, std::string_view wanted) const;
  std::string path_to(std::string_view key) const;

  const Json* json_;
  const Json* defaults_ = nullptr;
  std::string_view file_;
  std::string_view editor_;
  std::string path_;
};

/// For a map whose layers pass kMaxPaintedCells at `where`.
[[noreturn]] void fail_for_too_many_cells(const EditorNode& where);

/// Whether it is a project of the LDtk editor, or a level in a file of its own.
bool is_ldtk_document(const Json& document);

/// The level that the legend chooses, on the grid of its finest wall layer. Throws InputError, naming `name` and the
/// key.
ParsedMap read_ldtk_map(const Json& document, std::string_view name, const MapLegend& legend,
                        const LinkedFiles& linked);

/// A map of the Tiled editor, one tile a cell. Throws InputError, naming `name` and the key.
ParsedMap read_tiled_map(const Json& document, std::string_view name, const MapLegend& legend,
                         const LinkedFiles& linked);

/// JSON as it is; or a Tiled map, tileset or template in XML, with the keys that Tiled gives it in JSON, so that one
/// reader serves both. Of other XML only the root's name is kept, as "type". Throws InputError, starting with `name`.
Json parse_json_or_tiled_xml(std::string_view text, std::string_view name);

}  // namespace muster
