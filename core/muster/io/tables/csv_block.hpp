#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "muster/io/tables/csv_reader.hpp"

namespace muster {

/// What the user says of a table. Whatever is not said is judged from the file.
struct CsvLayout {
  std::optional<bool> header = {};
  std::optional<bool> id_column = {};  ///< Of the first column.
};

/// A rectangle of cells, without the title and header above it or the ids beside it.
class CsvBlock {
 public:
  /// Measures the block, and stores none of it. Refuses ragged rows, and more cells than `max_cells`.
  CsvBlock(std::string_view text, std::string_view name, std::int64_t max_cells, CsvLayout layout = {});

  int rows() const { return rows_; }
  int columns() const { return static_cast<int>(width_ - std::min(width_, id_columns_.size())); }

  /// Where the judgement could have gone the other way.
  struct Doubts {
    bool row_may_be_header = false;
    bool header_may_be_row = false;
    bool column_may_be_ids = false;
  };
  const Doubts& doubts() const { return doubts_; }

  struct Entry {
    int row;
    int column;
    std::string_view text;
    std::optional<double> number;
  };
  /// Calls `take` on each cell, row by row. It returns why the cell is refused, or nothing.
  void read(const std::function<std::string_view(const Entry&)>& take) const;

 private:
  void find_first_row(CsvLayout layout);
  bool is_header_of_numbers();
  void find_doubts(CsvLayout layout);
  void measure(std::int64_t max_cells);

  CsvReader first_row_;
  std::size_t header_width_ = 0;
  bool header_could_be_data_ = false;
  std::vector<std::size_t> id_columns_;
  Doubts doubts_;
  std::size_t width_ = 0;
  int rows_ = 0;
};

}  // namespace muster
