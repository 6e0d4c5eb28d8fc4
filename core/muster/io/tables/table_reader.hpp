#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/base/vec2.hpp"
#include "muster/io/tables/csv_reader.hpp"
#include "muster/io/text/text_chunks.hpp"

namespace muster {

/// Names for the column of units, the likeliest first.
constexpr std::string_view kUnitHeadings =
    "unit agent entity actor pers person ped pedestrian robot id uid unitid agentid entityid actorid instanceid "
    "instance guid uuid track object unitname agentname name";

/// Streams the rows of a table whose columns are found by name. Throws InputError, naming file and line.
class TableReader {
 public:
  explicit TableReader(TextChunks chunks) : chunks_(std::move(chunks)) {}
  TableReader(const TableReader&) = delete;
  TableReader& operator=(const TableReader&) = delete;

  /// Takes for the header the first of the opening lines, comments included, whose columns `suits` accepts.
  bool find_header(const std::function<bool()>& suits);
  /// In place of a header. The rows then start at the first line with three numbers.
  void name_columns(const std::vector<std::string>& headings);

  /// Heeds a row of units, such as "s,,m,m", if one follows the header.
  void take_row_of_units();
  /// Throws InputError if rows of whole numbers are longer than the given names by what decimal commas would add.
  void refuse_split_numbers();

  /// The column with the first of these space-separated names that any has. "Pos.X (cm)" has the name "x", and
  /// "agent_id" the name "agent".
  std::optional<std::size_t> column(std::string_view names) const;
  /// The column headed `word` or, failing that, the only one with that word in its heading, such as "start_x".
  std::optional<std::size_t> column_mentioning(std::string_view word) const;
  /// As written.
  std::vector<std::string_view> headings() const;
  /// Such as "cm" or "ms", if the heading ends in one.
  const std::string& unit_of(std::size_t column) const { return headings_[column].unit; }
  /// How many of that make a metre or a second.
  double parts_of_whole(std::size_t column) const;

  /// Moves to the next row that is neither blank nor a comment. False at the end.
  bool next();
  /// At the present row. Of text that is one chunk, a copy reads the rest again.
  CsvReader& row() { return *reader_; }
  std::string_view cell(std::size_t column) const;
  /// A cell that names something, with "7.0" as "7".
  std::string label(std::size_t column) const;
  /// True, yes or a number but 0; false, no or 0.
  bool flag(std::size_t column) const;
  /// A finite one.
  double number(std::size_t column);
  /// Nothing if both cells are empty or say that there is no value.
  std::optional<Vec2> point(std::size_t x, std::size_t y);
  [[noreturn]] void fail(std::string_view cause) const { reader_->fail(cause); }

 private:
  struct Heading {
    std::string written;
    std::string name = {};
    std::string unit = {};
  };
  static Heading heading_of(std::string_view written);
  void start_rows(std::size_t offset, std::optional<char> separator);

  TextChunks chunks_;
  std::vector<Heading> headings_;
  std::optional<CsvReader> reader_;
  bool names_every_column_ = false;
};

}  // namespace muster
