#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "muster/io/text/csv_reader.hpp"

namespace muster {

/// A rectangle of cells, without the title and header above it or the labels to its left.
class CsvBlock {
 public:
  /// Measures the block, and stores none of it. Refuses ragged rows, and more cells than `max_cells`.
  CsvBlock(std::string_view text, std::string_view name, std::int64_t max_cells);

  int rows() const { return rows_; }
  int columns() const { return static_cast<int>(width_ - first_column_); }

  struct Entry {
    int row;
    int column;
    std::string_view text;
    std::optional<double> number;
  };
  /// Calls `take` on each cell, row by row. It returns why the cell is refused, or nothing.
  void read(const std::function<std::string_view(const Entry&)>& take) const;

 private:
  void find_first_row();
  bool skip_numbered_header();
  void measure(std::int64_t max_cells);

  CsvReader first_row_;
  std::size_t header_width_ = 0;
  bool header_could_be_data_ = false;
  std::size_t first_column_ = 0;
  std::size_t width_ = 0;
  int rows_ = 0;
};

}  // namespace muster
