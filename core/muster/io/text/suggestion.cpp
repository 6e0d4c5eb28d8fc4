#include "muster/io/text/suggestion.hpp"

#include <algorithm>

namespace muster {
namespace {

std::string_view without_outer_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// Insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const std::size_t width = b.size() + 1;
  std::vector<std::size_t> edits((a.size() + 1) * width);
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      const std::size_t here = i * width + j;
      if (i == 0 || j == 0) {
        edits[here] = i + j;
        continue;
      }
      const std::size_t replaced = edits[here - width - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      edits[here] = std::min({replaced, edits[here - 1] + 1, edits[here - width] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        edits[here] = std::min(edits[here], edits[here - 2 * width - 2] + 1);
      }
    }
  }
  return edits.back();
}

}  // namespace

std::string canonical_name(std::string_view name) {
  std::string result(without_outer_blanks(name));
  for (char& letter : result) {
    if (letter == '-' || letter == ' ') letter = '_';
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return result;
}

std::string suggestion(std::string_view unknown, const std::vector<std::string_view>& known) {
  constexpr std::size_t kLongestName = 64;
  const std::string word = canonical_name(unknown.substr(0, kLongestName));
  const std::size_t too_far = 2 + word.size() / 4;
  std::string_view nearest;
  std::size_t least = too_far + 1;
  for (const std::string_view name : known) {
    std::size_t edits = edit_distance(word, canonical_name(name.substr(0, kLongestName)));
    const bool overlaps = word.size() >= 4 && (name.find(word) != std::string_view::npos || word.starts_with(name));
    if (edits >= too_far) edits = overlaps ? too_far : too_far + 1;
    if (edits < least) {
      least = edits;
      nearest = name;
    }
  }
  if (!nearest.empty()) return std::string("did you mean \"").append(nearest).append("\"?");
  return known.empty() ? "there are none" : std::string("use one of ").append(joined(known));
}

std::vector<std::string> split_outside_brackets(std::string_view text, char separator) {
  std::vector<std::string> parts;
  std::size_t start = 0;
  int depth = 0;
  bool in_quotes = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"') in_quotes = !in_quotes;
    if (in_quotes) {
      if (letter == '\\') ++i;
    } else if (letter == '[' || letter == '{') {
      ++depth;
    } else if (letter == ']' || letter == '}') {
      --depth;
    } else if (letter == separator && depth == 0) {
      parts.emplace_back(without_outer_blanks(text.substr(start, i - start)));
      start = i + 1;
    }
  }
  parts.emplace_back(without_outer_blanks(text.substr(start)));
  return parts;
}

}  // namespace muster
