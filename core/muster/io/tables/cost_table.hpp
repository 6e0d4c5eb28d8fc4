#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/io/tables/csv_block.hpp"

namespace muster {

/// One row for each unit, one column for each slot.
struct CostTable {
  int rows = 0;
  int columns = 0;
  std::vector<double> costs = {};  ///< Row by row. Finite, or +infinity for a forbidden pair.
  Warnings warnings = {};          ///< What could be read in another way, with the flag that settles it.
};

/// A matrix, without its header and ids, or a list headed "unit,slot,cost". "inf" or an empty cell forbids a pair.
/// Throws InputError, naming file, line and cause.
CostTable read_cost_table(const std::filesystem::path& path, CsvLayout layout = {});
/// From decoded text; `name` is for messages.
CostTable parse_cost_table(std::string_view text, std::string_view name, CsvLayout layout = {});

}  // namespace muster
