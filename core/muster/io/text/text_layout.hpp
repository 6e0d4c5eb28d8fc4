#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace muster {

enum class Tone : std::uint8_t { plain, bold, good, faint, caution };

struct Table {
  std::vector<std::string> header;
  std::string alignment;  ///< 'l' or 'r' for each column; the last holds for the rest.
  std::vector<std::vector<std::string>> rows = {};
  std::size_t key_columns = 1;   ///< Those that name a row, and are repeated if the table has to be split.
  std::vector<Tone> tones = {};  ///< Of the first rows.
  bool read_by_line = false;     ///< Scripts take each line for a row, so off a terminal its prose is cut short.

  bool on_right(std::size_t column) const { return alignment[std::min(column, alignment.size() - 1)] == 'r'; }
  /// In letters, with nothing wrapped or split.
  std::size_t width() const;
};

struct TextStyle {
  std::size_t width = 80;
  bool colour = false;
  bool terminal = false;

  std::string painted(std::string text, Tone tone) const;
  /// Broken at spaces, with later lines indented.
  std::string paragraph(std::string_view text, Tone tone = Tone::plain) const;
  /// A last column of prose is wrapped, and other columns that do not fit go into further tables.
  std::string table(Table table) const;
};

}  // namespace muster
