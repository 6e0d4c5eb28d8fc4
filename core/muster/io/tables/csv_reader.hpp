#pragma once

#include <bitset>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace muster {

/// Walks through the rows of a table of numbers, having found its separator: tab, semicolon, bar, comma or spaces.
/// The text must outlive it. A copy goes on from the same row.
class CsvReader {
 public:
  CsvReader(std::string_view text, std::string_view name, std::optional<char> separator = {}, int first_line = 1);

  /// Goes on in the next lines of the same table. The earlier text may then be let go.
  void continue_with(std::string_view text) { rest_ = text; }

  /// Moves to the next line that is not blank. False at the end.
  bool next();
  /// Moves past titles and headers to the first row of data, if there is one.
  /// `on_heading` sees each of them, and may return false to take it for data after all.
  bool skip_headings(const std::function<bool()>& on_heading);

  /// Trimmed, and without their quotes.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// The number of cells up to the last that is not empty.
  std::size_t filled() const { return filled_; }
  char separator() const { return separator_; }
  int line() const { return line_; }
  /// The text after this row.
  std::string_view rest() const { return rest_; }

  /// The number in a cell, with a decimal point or comma.
  std::optional<double> number(std::size_t column);
  /// After the last number: refuses a file in which 1,234 or 1.234 could mean either of two things.
  void check_decimal_marks() const;

  /// Refuses a cell such as "Total".
  void refuse_total(std::size_t column) const;
  /// Throws InputError, naming the file and the line.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  /// The first cell seen that is written in a certain way.
  struct Sighting {
    int line = 0;
    std::string cell;
  };

  bool at_heading() const;
  void split_row();
  std::string_view take_quoted_cell();
  bool ends_cell(char letter) const;

  std::string_view rest_;
  std::string_view name_;
  char separator_ = ',';
  int line_ = 0;
  int next_line_ = 1;
  std::vector<std::string_view> cells_;
  std::size_t filled_ = 0;
  Sighting point_;
  Sighting sure_comma_;
  Sighting doubtful_comma_;
  std::bitset<64> doubtful_columns_;  ///< By column, as is the next.
  std::bitset<64> hundreds_;          ///< Whole numbers of three digits, beside which 1,250 is a thousand and more.
};

}  // namespace muster
