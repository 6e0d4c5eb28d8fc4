#include "muster/io/text/safe_text.hpp"

#include <fmt/format.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <cctype>

namespace muster {
namespace {

/// Bytes in the well-formed character that starts `text`; 0 if there is none or it could steer a terminal.
std::size_t harmless_character_size(std::string_view text) {
  std::size_t size = 0;
  UChar32 code = 0;  // Negative if it is not well formed.
  U8_NEXT(reinterpret_cast<const std::uint8_t*>(text.data()), size, text.size(), code);
  const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
  const bool reorders = (code >= 0x202a && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return control || reorders || code == 0xfffe || code == 0xffff ? 0 : size;
}

std::string escape_controls(std::string_view text, bool keep_line_feeds) {
  std::string result;
  while (!text.empty()) {
    const std::size_t size = keep_line_feeds && text[0] == '\n' ? 1 : harmless_character_size(text);
    if (size > 0) {
      result += text.substr(0, size);
    } else {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return escape_controls(text, true); }

std::string printable_line(std::string_view text) { return escape_controls(text, false); }

std::string csv_field(std::string_view text) {
  std::string field = printable(text);
  const std::size_t first = field.find_first_not_of(" \n");
  if (first != std::string::npos && std::string_view("=+-@").find(field[first]) != std::string_view::npos) {
    field.insert(field.begin(), '\'');
  }
  if (field.find_first_of(",;\"\n") == std::string::npos) return field;
  std::string in_quotes = "\"";
  for (const char letter : field) in_quotes.append(letter == '"' ? 2 : 1, letter);
  return in_quotes + '"';
}

std::string markdown_text(std::string_view text) {
  std::string result;
  for (const char letter : printable_line(text)) {
    if (std::string_view("\\`*[]<>|&").find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

std::string xml_text(std::string_view text) {
  std::string result;
  for (const char letter : printable(text)) {
    const bool markup = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    result += markup ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
  }
  return result;
}

std::string shell_word(std::string_view text) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-+=.,/:#").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (!text.empty() && text.front() != '#' && std::ranges::all_of(text, plain)) return std::string(text);
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  return word + "'";
}

std::string file_name_part(std::string_view text, std::size_t limit) {
  std::string name;
  for (const char letter : text) {
    if (name.size() == limit) break;
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                       (letter >= '0' && letter <= '9') || letter == '_';
    if (plain) {
      name += letter;
    } else if (!name.empty() && name.back() != '-' && name.back() != '.') {
      name += letter == '.' ? '.' : '-';
    }
  }
  if (name.ends_with('-') || name.ends_with('.')) name.pop_back();
  return name.empty() ? "x" : name;
}

}  // namespace muster
