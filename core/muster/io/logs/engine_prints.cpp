#include "muster/io/logs/engine_prints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr int kLinesSampled = 2000;

/// "[2024.05.01-10.00.00:000][  0]LogTemp: Warning: TEXT"
struct UnrealLine {
  explicit UnrealLine(std::string_view line) : text(line) {
    while (line.starts_with('[') && line.find(']') != std::string_view::npos) line.remove_prefix(line.find(']') + 1);
    const std::size_t colon = line.find(": ");
    if (!line.starts_with("Log") || colon == std::string_view::npos || line.find_first_of(" ,;\t") < colon) return;
    category = line.substr(0, colon);
    text = line.substr(colon + 2);
    for (const std::string_view level : {"Display: ", "Warning: ", "Error: ", "Verbose: "}) {
      if (text.starts_with(level)) text.remove_prefix(level.size());
    }
  }

  std::string_view category;
  std::string_view text;
};

struct PrintedVector {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::vector<std::string_view> parts;
};

bool starts_a_number(std::string_view text) {
  return !text.empty() && (text[0] == '-' || (text[0] >= '0' && text[0] <= '9'));
}

std::optional<PrintedVector> vector_at(std::string_view line, std::size_t at) {
  PrintedVector vector = {at, at, {}};
  if (line[at] == '(') {
    vector.end = line.find(')', at) + 1;
    std::string_view inside = vector.end == 0 ? "" : line.substr(at + 1, vector.end - at - 2);
    // With decimal commas, only those before a space part the numbers.
    const std::string_view comma = inside.find(", ") == std::string_view::npos ? "," : ", ";
    while (!inside.empty()) {
      vector.parts.push_back(without_blanks(inside.substr(0, inside.find(comma))));
      const std::size_t next = inside.find(comma);
      inside = next == std::string_view::npos ? "" : inside.substr(next + comma.size());
    }
  }
  for (const std::string_view key : {"X=", " Y=", " Z="}) {
    if (line[at] != 'X' || !line.substr(vector.end).starts_with(key)) break;
    const std::size_t first = vector.end + key.size();
    vector.end = std::min(line.find_first_not_of("0123456789+-.e", first), line.size());
    vector.parts.push_back(line.substr(first, vector.end - first));
  }
  if (vector.parts.size() < 2 || vector.parts.size() > 4 || !std::ranges::all_of(vector.parts, starts_a_number))
    return {};
  if (at > 0 && line[at - 1] == '"' && line.substr(vector.end).starts_with('"'))
    return PrintedVector{at - 1, vector.end + 1, vector.parts};
  // Inside a name, it is a part of that.
  const bool starts_cell = at == 0 || std::string_view(" ,;|\t").find(line[at - 1]) != std::string_view::npos;
  return starts_cell ? std::optional(vector) : std::nullopt;
}

std::optional<PrintedVector> first_vector(std::string_view line) {
  for (std::size_t at = line.find_first_of("(X"); at != std::string_view::npos; at = line.find_first_of("(X", at + 1)) {
    if (auto vector = vector_at(line, at)) return vector;
  }
  return {};
}

std::vector<std::string> cells_of(std::string_view text, char separator) {
  std::vector<std::string> cells = split_outside_brackets(text, separator);
  if (separator == ' ') std::erase(cells, "");
  return cells;
}

class Unpacker {
 public:
  explicit Unpacker(std::string_view opening) {
    std::map<std::string_view, int> votes;
    LineReader lines(opening, {});
    for (int count = 0; count < kLinesSampled; ++count) {
      const UnrealLine line(lines.next().value_or(""));
      if (starts_a_number(line.text)) ++votes[line.category];
    }
    if (!votes.empty())
      category_ = std::ranges::max_element(votes, {}, [](const auto& entry) { return entry.second; })->first;
    lines = LineReader(opening, {});
    for (int count = 0; count < kLinesSampled; ++count) {
      const UnrealLine line(lines.next().value_or(""));
      if (line.category != category_ || line.text.starts_with('#')) continue;
      if (learn_from_row(line.text) || starts_a_number(line.text)) break;
      if (!line.text.empty()) header_ = line.text;
    }
  }

  bool has_work() const { return !category_.empty() || !sizes_.empty(); }

  std::vector<std::string> implied_columns() const {
    if (!header_.empty() || sizes_.empty() || sizes_.begin()->first != 2) return {};
    return {clock_, "id", "x", "y", sizes_.begin()->second > 2 ? "z" : "_"};
  }

  std::string operator()(std::string_view text) const {
    std::string plain;
    plain.reserve(text.size());
    while (!text.empty()) {
      const std::size_t end = std::min(text.find('\n'), text.size());
      const UnrealLine line(text.substr(0, end));
      if (line.category == category_) append_line(line.text, plain);
      plain += '\n';
      text.remove_prefix(std::min(end + 1, text.size()));
    }
    return plain;
  }

 private:
  bool learn_from_row(std::string_view row) {
    std::size_t column = 0;
    for (auto vector = first_vector(row); vector; vector = first_vector(row)) {
      const std::string_view before = row.substr(0, vector->begin);
      if (sizes_.empty()) {
        const std::size_t mark = before.find_last_not_of(' ');
        separator_ =
            mark != std::string_view::npos && std::string_view(",;|\t").find(before[mark]) != std::string_view::npos
                ? before[mark]
                : ' ';
        clock_ = before.find('.') < before.find(separator_) ? "time" : "frame";
      }
      // A stand-in for the vector closes the cells before it.
      column += cells_of(fmt::format("{}{}v", sizes_.empty() ? "" : "v", before), separator_).size() - 1;
      sizes_[column] = vector->parts.size();
      row.remove_prefix(vector->end);
    }
    return !sizes_.empty();
  }

  void append_line(std::string_view line, std::string& plain) const {
    if (!sizes_.empty() && !header_.empty() && without_blanks(line) == header_) return append_header(plain);
    for (auto vector = first_vector(line); vector; vector = first_vector(line)) {
      plain.append(line.substr(0, vector->begin));
      for (const std::string_view part : vector->parts) plain.append(part).push_back(separator_);
      plain.pop_back();
      line.remove_prefix(vector->end);
    }
    plain.append(line);
  }

  /// The heading of a vector stands for one of each of its parts, unless those have their own.
  void append_header(std::string& plain) const {
    std::vector<std::string> headings = cells_of(header_, separator_);
    const bool spelled_out = std::ranges::any_of(
        headings, [](const std::string& heading) { return words_of_name(heading) == std::vector<std::string>{"x"}; });
    for (const auto& [column, size] : sizes_) {
      if (spelled_out || column >= headings.size()) continue;
      std::vector<std::string> parts;
      for (const char axis : std::string_view("xyzw").substr(0, size))
        parts.push_back(fmt::format("{}_{}", joined(words_of_name(headings[column]), "_"), axis));
      headings[column] = joined(parts, std::string(1, separator_));
    }
    plain += joined(headings, std::string(1, separator_));
  }

  std::string category_;  ///< Of the lines that hold rows; empty if they have no prefix.
  std::string header_;
  char separator_ = ' ';
  std::string clock_;
  std::map<std::size_t, std::size_t> sizes_;  ///< Of the vectors, by column.
};

}  // namespace

std::vector<std::string> unpack_engine_prints(TextChunks& chunks) {
  const Unpacker unpacker(chunks.text());
  if (unpacker.has_work()) chunks.rewrite_with(unpacker);
  return unpacker.implied_columns();
}

}  // namespace muster
