#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/io/text/json_text.hpp"

// Dotted paths into a document. A list entry goes by its name or its index: groups.army.count, orders.0.facing.
namespace muster {

/// `value` is JSON, a fraction, or else bare text.
struct Setting {
  std::string key;
  std::string value;

  friend bool operator==(const Setting&, const Setting&) = default;
};

/// The value of such text as "1/60".
std::optional<double> fraction_in(std::string_view text);

/// Splits "KEY=VALUE"; `flag` is for the error.
Setting parse_setting(std::string_view text, std::string_view flag);

/// Makes any objects that are missing on the way. Throws InputError, starting with the key.
void apply_setting(Json& document, const Setting& setting);

/// Null if there is nothing at `path`.
const Json* find_path(const Json& document, std::string_view path);

/// With list entries by index, so that two spellings of one path are equal.
std::string indexed_path(const Json& document, std::string_view path);

/// Whether one of two indexed paths is the other or lies inside it.
bool paths_overlap(std::string_view a, std::string_view b);

/// The entries of top-level lists that have their own value for the top-level `path`, such as "groups.0".
std::vector<std::string> entries_overriding(const Json& document, std::string_view path);

/// Lays `top` over `base`, member by member and entry by entry.
void overlay_json(Json& base, const Json& top);

}  // namespace muster
