#include "muster/io/text/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

std::string table_markdown(const Table& table) {
  std::string text;
  const auto add_row = [&](const std::vector<std::string>& row) {
    for (const std::string& cell : row) text.append("| ").append(markdown_text(cell)).append(" ");
    text += "|\n";
  };
  add_row(table.header);
  for (std::size_t i = 0; i < table.header.size(); ++i) text += table.on_right(i) ? "|--:" : "|---";
  text += "|\n";
  for (const auto& row : table.rows) add_row(row);
  return text;
}

}  // namespace

std::string Report::text(const TextStyle& style) const {
  std::string text;
  bool after_table = false;
  for (const auto& block : blocks_) {
    const auto* heading = std::get_if<Heading>(&block);
    const auto* table = std::get_if<Table>(&block);
    if (!text.empty() && (heading || after_table)) text += '\n';
    text += table     ? style.table(*table)
            : heading ? style.paragraph(heading->text, Tone::bold)
                      : style.paragraph(std::get<std::string>(block));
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

std::string significant(double number, int digits) {
  return fmt::format("{:.12g}", number_in(fmt::format("{:.{}g}", number, digits)).value_or(number));
}

std::string brief(const Literal& value) {
  constexpr std::size_t kLongNumber = 16;
  const std::optional<double> number = value.is_string ? std::nullopt : number_in(value.text);
  return number && value.text.size() > kLongNumber ? significant(*number, 6) : fmt::format("{:.40}", value.text);
}

std::string short_key(const std::vector<std::string>& keys, const std::string& key) {
  const auto last_part = [](const std::string& path) {
    return path.substr(path.rfind('.', path.find_last_not_of(".0123456789")) + 1);
  };
  const auto alike = [&](const std::string& other) { return last_part(other) == last_part(key); };
  return std::count_if(keys.begin(), keys.end(), alike) == 1 ? last_part(key) : key;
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
