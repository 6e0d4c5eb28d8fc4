#pragma once

#include <cstddef>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace muster {

/// Keeps keys in the order written.
using Json = nlohmann::ordered_json;

constexpr std::size_t kMaxJsonDepth = 64;
constexpr std::size_t kMaxJsonObjectKeys = 2000;

struct JsonOptions {
  std::size_t max_values = 4'000'000;
  /// The entries of the top-level list of this name go to `on_entry` one at a time, and are not kept.
  std::string_view streamed_list = {};
  std::function<void(const Json&)> on_entry = {};
};

/// JSON with comments. Throws InputError with `name`, the line and the cause, also for a key given twice.
Json parse_json(std::string_view text, std::string_view name, const JsonOptions& options = {});

/// Indented, with whatever is short on one line; `indent` is that of the first line.
std::string pretty_json(const Json& value, std::size_t indent = 0);

/// On one line, with a space after each comma and colon.
std::string flat_json(const Json& value);
std::string compact_json(const Json& value);

/// Short enough for a message.
std::string shown_json(const Json& value);

/// Null if it is undefined, and without a point if it is whole.
Json json_number(double number);
/// Null if it is empty.
Json text_or_null(const std::string& text);
/// In quotes, with escapes.
std::string json_string(std::string_view text);

/// A JSON value as it is shown: a string without its quotes, anything else as compact JSON.
struct Literal {
  std::string text = "null";
  bool is_string = false;

  static Literal of(const Json& value);
  Json value() const;
  std::string json() const { return is_string ? json_string(text) : text; }
  friend bool operator==(const Literal&, const Literal&) = default;
};

}  // namespace muster
