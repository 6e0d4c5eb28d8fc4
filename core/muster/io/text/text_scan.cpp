#include "muster/io/text/text_scan.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/base/error.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster {
namespace {

constexpr std::string_view kNoBreakSpace = "\xC2\xA0";
constexpr std::string_view kMinusSign = "\xE2\x88\x92";

bool is_space_or_tab(char letter) { return letter == ' ' || letter == '\t'; }
bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool is_small_letter(char letter) { return letter >= 'a' && letter <= 'z'; }
char small_letter_of(char letter) { return is_capital(letter) ? static_cast<char>(letter - 'A' + 'a') : letter; }

}  // namespace

std::string_view without_blanks(std::string_view text) {
  while (!text.empty() && (is_space_or_tab(text.front()) || text.starts_with(kNoBreakSpace))) {
    text.remove_prefix(is_space_or_tab(text.front()) ? 1 : kNoBreakSpace.size());
  }
  while (!text.empty() && (is_space_or_tab(text.back()) || text.ends_with(kNoBreakSpace))) {
    text.remove_suffix(is_space_or_tab(text.back()) ? 1 : kNoBreakSpace.size());
  }
  return text;
}

std::string in_lower_case(std::string_view text) {
  std::string lower(text);
  std::transform(lower.begin(), lower.end(), lower.begin(), small_letter_of);
  return lower;
}

std::vector<std::string> words_of_name(std::string_view name) {
  constexpr std::size_t kLongestName = 200;
  std::vector<std::string> words;
  char previous = ' ';
  for (const char letter : name.substr(0, kLongestName)) {
    if (is_capital(letter) || is_small_letter(letter)) {
      const bool continues = is_capital(previous) || (is_small_letter(previous) && is_small_letter(letter));
      if (!continues) words.emplace_back();
      words.back() += small_letter_of(letter);
    }
    previous = letter;
  }
  return words;
}

std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;  // Keep characters whole.
  return fmt::format("\"{}{}\"", printable_line(text.substr(0, size)), size < text.size() ? "..." : "");
}

std::optional<double> number_in(std::string_view text) {
  const bool negated = text.starts_with(kMinusSign);
  if (negated || text.starts_with('+')) {
    text.remove_prefix(negated ? kMinusSign.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  if (std::isinf(value) && text.find_first_of("iI") == std::string_view::npos) return std::nullopt;  // Too large.
  return negated ? -value : value;
}

std::string_view take_word(std::string_view& text) {
  const auto first = std::find_if_not(text.begin(), text.end(), is_space_or_tab);
  const auto last = std::find_if(first, text.end(), is_space_or_tab);
  text = {last, text.end()};
  return {first, last};
}

std::optional<std::string_view> LineReader::next() {
  while (!rest_.empty()) {
    ++line_;
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    const std::string_view line = without_blanks(rest_.substr(0, end));
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    if (!line.empty()) return line;
  }
  return std::nullopt;
}

void LineReader::fail(std::string_view cause) const { fail_at_line(name_, std::max(line_, 1), cause); }

void fail_at_line(std::string_view name, int line, std::string_view cause) {
  throw InputError(fmt::format("{}: line {}: {}", name, line, cause));
}

}  // namespace muster
