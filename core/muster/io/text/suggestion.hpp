#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace muster {

/// Lower case, with hyphens and spaces as underscores and no blanks at the ends: "Half-Circle" is "half_circle".
std::string canonical_name(std::string_view name);

/// The remedy for an unknown name: `did you mean "x"?` if a known one is close, and otherwise the known ones.
std::string suggestion(std::string_view unknown, const std::vector<std::string_view>& known);

/// The items with `separator` between them.
template <class Items>
std::string joined(const Items& items, std::string_view separator = ", ") {
  std::string text;
  std::string_view gap;
  for (const auto& item : items) {
    text.append(gap).append(item);
    gap = separator;
  }
  return text;
}

/// The parts of `text` between separators that are outside brackets and double quotes, without blanks at their ends.
std::vector<std::string> split_outside_brackets(std::string_view text, char separator);

}  // namespace muster
