#include "muster/io/text/text_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "muster/io/text/safe_text.hpp"

namespace muster {
namespace {

constexpr std::size_t kGutter = 2;

std::size_t letters_in(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
}

std::vector<std::string> wrapped(std::string_view text, std::size_t first_width, std::size_t width) {
  std::vector<std::string> lines(1);
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' ', 1));  // With the space before it.
    text.remove_prefix(word.size());
    if (lines.back().empty() ||
        letters_in(lines.back()) + letters_in(word) <= (lines.size() == 1 ? first_width : width)) {
      lines.back() += word;
    } else {
      lines.emplace_back(word.substr(1));
    }
  }
  return lines;
}

std::vector<std::size_t> column_widths(const Table& table) {
  std::vector<std::size_t> widths;
  const auto measure = [&](const std::vector<std::string>& row) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], letters_in(row[i]));
  };
  measure(table.header);
  std::ranges::for_each(table.rows, measure);
  return widths;
}

/// A table whose header is its first row, and whose rows are all as long.
class TableLayout {
 public:
  TableLayout(const Table& table, const TextStyle& style)
      : table_(table), style_(style), widths_(column_widths(table)) {}

  std::string text() const {
    const std::size_t last = widths_.size() - 1;
    const bool prose = last > 0 && !table_.on_right(last) && std::ranges::any_of(table_.rows, [](const auto& row) {
                         return row.back().find(' ') != std::string::npos;
                       });
    const std::size_t end = prose ? last : last + 1;
    const std::size_t keys = std::min(table_.key_columns, end - 1);
    std::string text;
    for (std::size_t next = keys; next < end;) {
      std::vector<std::size_t> columns;
      std::size_t used = 0;
      const auto take = [&](std::size_t column) {
        columns.push_back(column);
        used += kGutter + widths_[column];
      };
      for (std::size_t key = 0; key < keys; ++key) take(key);
      do {
        take(next++);
      } while (next < end && used + kGutter + widths_[next] <= style_.width);
      if (!text.empty()) text += '\n';
      for (std::size_t row = 0; row < table_.rows.size(); ++row) {
        std::vector<std::string> lines = {cells(row, columns)};
        if (prose && next == end) add_prose(table_.rows[row].back(), used + kGutter, lines);
        for (std::string& line : lines) {
          line.erase(line.find_last_not_of(' ') + 1);
          text += style_.painted(line, row < table_.tones.size() ? table_.tones[row] : Tone::plain) + '\n';
        }
      }
    }
    return text;
  }

 private:
  std::string cells(std::size_t row, const std::vector<std::size_t>& columns) const {
    std::string line;
    for (const std::size_t column : columns) {
      const std::string& cell = table_.rows[row][column];
      const std::size_t padding = widths_[column] - letters_in(cell);
      const std::size_t before = table_.on_right(column) ? padding : 0;
      line.append(kGutter + before, ' ').append(cell).append(padding - before, ' ');
    }
    return line;
  }

  /// Beside the other cells or, where that leaves too narrow a strip, below them.
  void add_prose(const std::string& prose, std::size_t indent, std::vector<std::string>& lines) const {
    constexpr std::size_t kNarrowest = 28;
    if (prose.empty()) return;
    if (table_.read_by_line && !style_.terminal) {
      const std::size_t room = std::max(style_.width, indent + kNarrowest) - indent;
      lines.back() += "  " + (letters_in(prose) <= room ? prose : wrapped(prose, room - 1, room).front() + "…");
      return;
    }
    if (indent + std::min(widths_.back(), kNarrowest) > style_.width) {
      indent = 3 * kGutter;
      lines.emplace_back();
    }
    for (const std::string& part : wrapped(prose, style_.width - indent, style_.width - indent)) {
      lines.back().append(indent - letters_in(lines.back()), ' ').append(part);
      lines.emplace_back();
    }
    lines.pop_back();
  }

  const Table& table_;
  const TextStyle& style_;
  std::vector<std::size_t> widths_;
};

}  // namespace

std::size_t Table::width() const {
  std::size_t sum = 0;
  for (const std::size_t width : column_widths(*this)) sum += kGutter + width;
  return sum;
}

std::string TextStyle::painted(std::string text, Tone tone) const {
  constexpr std::array kCodes = {0, 1, 32, 2, 33};
  if (!colour || tone == Tone::plain) return text;
  return fmt::format("\x1b[{}m{}\x1b[0m", kCodes[static_cast<std::size_t>(tone)], text);
}

std::string TextStyle::paragraph(std::string_view text, Tone tone) const {
  std::string lines;
  for (const std::string& line : wrapped(printable_line(text), width, width - kGutter))
    lines += std::string(lines.empty() ? 0 : kGutter, ' ') + painted(line, tone) + '\n';
  return lines;
}

std::string TextStyle::table(Table table) const {
  if (!table.header.empty()) {
    table.rows.insert(table.rows.begin(), std::exchange(table.header, {}));
    table.tones.insert(table.tones.begin(), Tone::bold);
  }
  const std::size_t columns = column_widths(table).size();
  for (std::vector<std::string>& row : table.rows) {
    row.resize(columns);
    for (std::string& cell : row) cell = printable_line(cell);
  }
  return columns == 0 ? "" : TableLayout(table, *this).text();
}

}  // namespace muster
