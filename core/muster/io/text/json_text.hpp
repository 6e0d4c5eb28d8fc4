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

std::string compact_json(const Json& value);

/// Short enough for a message.
std::string shown_json(const Json& value);

/// In quotes, with escapes.
std::string json_string(std::string_view text);

}  // namespace muster
