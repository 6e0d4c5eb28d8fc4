#include "muster/experiment/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/io/text/safe_text.hpp"

namespace muster {
namespace {

std::size_t letters_in(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xc0) != 0x80; });
}

bool on_right(const Table& table, std::size_t column) {
  return table.alignment[std::min(column, table.alignment.size() - 1)] == 'r';
}

std::string table_text(const Table& table) {
  std::vector<std::vector<std::string>> rows = table.rows;
  if (!table.header.empty()) rows.insert(rows.begin(), table.header);
  std::vector<std::size_t> widths;
  for (auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], letters_in(row[i] = printable_line(row[i])));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t padding = widths[i] - letters_in(row[i]);
      const std::size_t before = on_right(table, i) ? padding : 0;
      line.append(2 + before, ' ').append(row[i]).append(padding - before, ' ');
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
  }
  return text;
}

std::string table_markdown(const Table& table) {
  std::string text;
  const auto add_row = [&](const std::vector<std::string>& row) {
    for (const std::string& cell : row) text.append("| ").append(markdown_text(cell)).append(" ");
    text += "|\n";
  };
  add_row(table.header);
  for (std::size_t i = 0; i < table.header.size(); ++i) text += on_right(table, i) ? "|--:" : "|---";
  text += "|\n";
  for (const auto& row : table.rows) add_row(row);
  return text;
}

}  // namespace

std::string Report::text() const {
  std::string text;
  bool after_table = false;
  for (const auto& block : blocks_) {
    const auto* heading = std::get_if<Heading>(&block);
    const auto* table = std::get_if<Table>(&block);
    if (!text.empty() && (heading || after_table)) text += '\n';
    text += table ? table_text(*table)
                  : printable_line(heading ? heading->text : std::get<std::string>(block)).append("\n");
    after_table = table != nullptr;
  }
  return text;
}

std::string Report::markdown(int top_level) const {
  std::string text;
  for (const auto& block : blocks_) {
    const auto* heading = std::get_if<Heading>(&block);
    const auto* table = std::get_if<Table>(&block);
    if (!text.empty()) text += '\n';
    if (heading) text.append(text.empty() ? top_level : 3, '#').append(" ");
    text += table ? table_markdown(*table)
                  : markdown_text(heading ? heading->text : std::get<std::string>(block)).append("\n");
  }
  return text;
}

std::string rounded(double number) {
  if (!std::isfinite(number)) return "-";
  if (std::abs(number) >= 1000 && std::abs(number) < 1e15) return fmt::format("{:.0f}", number);
  return fmt::format("{:.{}g}", number + 0.0, std::abs(number) < 1 ? 3 : 4);
}

std::string percent(double share) {
  if (!std::isfinite(share)) return "-";
  const double size = std::abs(100 * share);
  if (size > 0 && size < 0.01) return fmt::format("{:.1g}%", 100 * share);
  return fmt::format("{:.{}f}%", 100 * share, size == 0 || size >= 99.95 ? 0 : size >= 1 ? 1 : 2);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace muster
