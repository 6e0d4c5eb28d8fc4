#pragma once

#include <string>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/io/text/json_text.hpp"

namespace muster {

/// Where the orders that `orders_file` added to a scenario came from.
struct OrderRows {
  std::string file;
  std::size_t first = 0;   ///< The index, among the scenario's orders, of the first row's.
  std::vector<int> lines;  ///< Of each row.
  int last_tick = 0;

  /// Has the faults in those orders name the file and the line.
  void locate(Faults& faults) const;
};

/// Appends an order to the list `orders` for each row of a table. Throws InputError, naming file and line, for a cell
/// that cannot be read. What the cells mean is checked with the rest of the scenario.
OrderRows append_order_rows(std::string text, const std::string& file, double dt, Json& orders);

}  // namespace muster
