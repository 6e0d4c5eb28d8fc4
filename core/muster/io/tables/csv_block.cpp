#include "muster/io/tables/csv_block.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "muster/io/tables/csv_headings.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// Whether the cells from `first` on are two or more, and count up from 0 or 1.
bool row_counts_up(CsvReader row, std::size_t first) {
  const double start = row.filled() >= first + 2 ? row.number(first).value_or(-1) : -1;
  if (start != 0 && start != 1) return false;
  for (std::size_t column = first; column < row.filled(); ++column) {
    if (row.number(column) != start + static_cast<double>(column - first)) return false;
  }
  return true;
}

CsvReader next_of(CsvReader row) {
  row.next();
  return row;
}

/// What the first cells of all rows from `row` on have in common.
struct FirstCells {
  explicit FirstCells(CsvReader row) {
    double last = NAN;
    do {
      if (row.filled() == 0) continue;
      const double number = row.number(0).value_or(NAN);
      named = named && !row.number(0) && !words_of_name(row.cells()[0]).empty();
      whole = whole && number >= 0 && std::isfinite(number) && number == std::floor(number);
      counting = counting && whole && (count == 0 || number == last + 1);
      if (count++ == 0) start = number;
      last = number;
    } while ((named || whole) && row.next());
  }

  bool named = true;
  bool whole = true;
  bool counting = true;
  double start = 0;
  int count = 0;
};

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

CsvBlock::CsvBlock(std::string_view text, std::string_view name, std::int64_t max_cells, CsvLayout layout)
    : first_row_(text, name) {
  find_first_row(layout);
  // Counting lines is much quicker than splitting them, so most tables that are too large end here.
  const auto first_width = static_cast<std::int64_t>(first_row_.filled()) - std::ssize(id_columns_);
  if (first_width > 1) check_cell_count(first_row_, 1 + lines_with_digits(first_row_.rest()), first_width, max_cells);
  measure(max_cells);
  find_doubts(layout);
}

void CsvBlock::find_first_row(CsvLayout layout) {
  CsvReader& reader = first_row_;
  const auto take_header = [&] {
    header_width_ = reader.filled();
    const auto first = reader.cells().begin();
    id_columns_ = id_columns_of({first, first + static_cast<std::ptrdiff_t>(header_width_)});
    if (header_width_ > 2) reader.refuse_total(header_width_ - 1);
    return true;
  };
  if (!reader.skip_headings(take_header))
    reader.fail("the file holds no numbers; write one row of numbers on each line");
  if (layout.header ? *layout.header && header_width_ < 2 : is_header_of_numbers()) {
    take_header();
    do {
      if (!reader.next()) reader.fail("the file holds only a header; write one row of numbers on each line below it");
    } while (reader.filled() == 0);
  }
  // A name beside the first row could be a slip of the hand; the other rows then have none, and it is refused.
  const bool first_is_id = !id_columns_.empty() && id_columns_[0] == 0;
  const bool wanted = layout.id_column.value_or(first_is_id || (reader.filled() > 1 && FirstCells(reader).named));
  if (wanted && !first_is_id) id_columns_.insert(id_columns_.begin(), 0);
  if (layout.id_column == false) id_columns_.clear();
}

// pandas numbers both the columns and the rows, and leaves the corner between them empty.
bool CsvBlock::is_header_of_numbers() {
  const std::string_view corner = first_row_.cells()[0];
  if (first_row_.filled() < 2 || !heads_rows(corner)) return false;
  CsvReader below = first_row_;
  do {
    if (!below.next()) return false;
  } while (below.filled() == 0);
  const FirstCells ids(below);
  const bool numbered = row_counts_up(first_row_, 1) || (first_row_.filled() == 2 && first_row_.cells()[1] == "0");
  // Over other names, a word such as "robot" may be the first of them.
  if (!corner.empty()) return !ids.named || numbered || (heads_ids(corner) && !heads_ids(below.cells()[0]));
  if (ids.named) return true;
  if (!numbered || !ids.whole) return false;
  const bool counted_alike = ids.counting && first_row_.number(1) == ids.start;
  header_could_be_data_ = ids.start != 0 || !counted_alike;
  doubts_.header_may_be_row = !counted_alike;
  return true;
}

void CsvBlock::find_doubts(CsvLayout layout) {
  const bool headed = header_width_ > 1;
  const bool has_ids = !id_columns_.empty();
  if (!layout.header && !headed && rows_ > 1) {
    const bool numbered = row_counts_up(first_row_, id_columns_.size()) && (columns() > 2 || rows_ == 3);
    doubts_.row_may_be_header =
        numbered || (first_row_.cells()[0].empty() && rows_ > 2 && FirstCells(next_of(first_row_)).counting);
  }
  if (!layout.id_column && !has_ids && columns() > 1 && rows_ > 1) {
    const FirstCells cells(first_row_);
    const bool one_too_many = columns() == rows_ + 1;
    doubts_.column_may_be_ids = cells.counting && (one_too_many || (rows_ > 2 && (headed || cells.start <= 1)));
  }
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
               std::find(reader.cells().begin() + (id_columns_.empty() ? 0 : 1), last, "") != last;
    shortest = std::min(shortest, size);
    width_ = std::max(width_, reader.filled());
    check_cell_count(reader, ++rows_, std::max(columns(), 1), max_cells);
  } while (reader.next());

  if (header_width_ > shortest) {
    first_row_.fail(fmt::format("the header names {} columns, but the rows have {}; correct or remove the header",
                                header_width_, shortest));
  }
  if (header_width_ > 1) width_ = std::max(width_, header_width_);
  if (columns() == 0) first_row_.fail("there is no column beside the ids; write the numbers after them");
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
  std::vector<std::size_t> kept;
  for (std::size_t column = 0; column < width_; ++column) {
    if (!std::ranges::binary_search(id_columns_, column)) kept.push_back(column);
  }
  CsvReader reader = first_row_;
  for (int row = 0; row < rows_; reader.next()) {
    if (reader.filled() == 0) continue;
    for (int column = 0; column < columns(); ++column) {
      const Entry entry = {row, column, reader.cells()[kept[column]], reader.number(kept[column])};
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
