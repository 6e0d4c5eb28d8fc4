#include "muster/io/text/csv_block.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>

#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// Whether a header that starts with `corner` stands over a column of labels.
bool heads_labels(std::string_view corner) {
  constexpr std::array<std::string_view, 7> kNames = {"", "id", "index", "name", "row", "unit", "units"};
  return std::ranges::find(kNames, in_lower_case(corner)) != kNames.end();
}

std::int64_t lines_with_digits(std::string_view text) {
  std::int64_t count = 0;
  LineReader lines(text, {});
  while (const auto line = lines.next()) {
    count += std::ranges::any_of(*line, [](char letter) { return letter >= '0' && letter <= '9'; }) ? 1 : 0;
  }
  return count;
}

void check_cell_count(const CsvReader& reader, std::int64_t rows, std::int64_t columns, std::int64_t limit) {
  if (rows * columns <= limit) return;
  reader.fail(fmt::format("{} rows of {} columns are more than the limit of {} cells", rows, columns, limit));
}

}  // namespace

CsvBlock::CsvBlock(std::string_view text, std::string_view name, std::int64_t max_cells) : first_row_(text, name) {
  find_first_row();
  // Counting lines is much quicker than splitting them, so most tables that are too large end here.
  const auto first_width = static_cast<std::int64_t>(first_row_.filled() - first_column_);
  if (first_width > 1) check_cell_count(first_row_, 1 + lines_with_digits(first_row_.rest()), first_width, max_cells);
  measure(max_cells);
}

void CsvBlock::find_first_row() {
  CsvReader& reader = first_row_;
  bool labelled = false;
  const bool found = reader.skip_headings([&] {
    header_width_ = reader.filled();
    labelled = header_width_ > 1 && heads_labels(reader.cells()[0]);
    if (header_width_ > 2) reader.refuse_total(header_width_ - 1);
    return true;
  });
  if (!found) reader.fail("the file holds no numbers; write one row of numbers on each line");
  if (skip_numbered_header()) labelled = true;
  // A name beside the first row could be a slip of the hand; the other rows then have none, and it is refused.
  CsvReader ahead = reader;
  bool all_named = reader.filled() > 1;
  do {
    if (ahead.filled() > 0) all_named = all_named && !words_of_name(ahead.cells()[0]).empty() && !ahead.number(0);
  } while (all_named && ahead.next());
  first_column_ = labelled || all_named ? 1 : 0;
}

// pandas numbers both the columns and the rows, and leaves the corner between them empty.
bool CsvBlock::skip_numbered_header() {
  CsvReader ahead = first_row_;
  const std::size_t width = ahead.filled();
  if (width < 2 || !heads_labels(ahead.cells()[0])) return false;
  const double first = ahead.number(1).value_or(-1);
  if (first != 0 && first != 1) return false;
  for (std::size_t column = 2; column < width; ++column) {
    if (ahead.number(column) != first + static_cast<double>(column - 1)) return false;
  }
  std::optional<CsvReader> below;
  for (double label = first; ahead.next();) {
    if (ahead.filled() == 0) continue;
    const auto number = ahead.number(0);
    if (ahead.cells()[0].empty() || (number && *number != label)) return false;
    if (!below) below = ahead;
    ++label;
  }
  if (!below) return false;
  header_could_be_data_ = first == 1 && first_row_.cells()[0].empty();
  first_row_ = *below;
  header_width_ = width;
  return true;
}

void CsvBlock::measure(std::int64_t max_cells) {
  CsvReader reader = first_row_;
  std::size_t shortest = reader.cells().size();
  int empty_line = 0;
  bool has_gaps = false;
  do {
    if (reader.filled() == 0) {
      if (empty_line == 0) empty_line = reader.line();
      continue;
    }
    reader.refuse_total(0);
    const std::size_t size = reader.cells().size();
    if (size < width_ || reader.filled() > shortest) {
      reader.fail(fmt::format("the rows are ragged: this one has {} cells where those above have {}; make them equal",
                              size < width_ ? size : reader.filled(), size < width_ ? width_ : shortest));
    }
    const auto last = reader.cells().begin() + static_cast<std::ptrdiff_t>(reader.filled());
    has_gaps = has_gaps || (width_ > 0 && reader.filled() != width_) ||
               std::find(reader.cells().begin() + static_cast<std::ptrdiff_t>(first_column_), last, "") != last;
    shortest = std::min(shortest, size);
    width_ = std::max(width_, reader.filled());
    check_cell_count(reader, ++rows_, std::max(columns(), 1), max_cells);
  } while (reader.next());

  if (header_width_ > shortest) {
    first_row_.fail(fmt::format("the header names {} columns, but the rows have {}; correct or remove the header",
                                header_width_, shortest));
  }
  if (header_width_ > 1) width_ = std::max(width_, header_width_);
  if (header_could_be_data_ && has_gaps) {
    first_row_.fail("the line above could be a header or data; start it with \"unit\" for a header, or inf for data");
  }
  // Where empty cells mean something, so might a whole row of them; leaving it out would renumber the rest.
  if (empty_line != 0 && has_gaps) {
    reader = first_row_;
    while (reader.filled() > 0) reader.next();
    reader.fail("every cell is empty, which could be a gap or a row of forbidden pairs; delete the line or fill it");
  }
}

void CsvBlock::read(const std::function<std::string_view(const Entry&)>& take) const {
  CsvReader reader = first_row_;
  for (int row = 0; row < rows_; reader.next()) {
    if (reader.filled() == 0) continue;
    for (int column = 0; column < columns(); ++column) {
      const Entry entry = {row, column, reader.cells()[first_column_ + column], reader.number(first_column_ + column)};
      const std::string_view fault = take(entry);
      if (!fault.empty()) {
        reader.fail(fmt::format("{} in row {}, column {} {}", excerpt(entry.text), row + 1, column + 1, fault));
      }
    }
    ++row;
  }
  reader.check_decimal_marks();
}

}  // namespace muster
