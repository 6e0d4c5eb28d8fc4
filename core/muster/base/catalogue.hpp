#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "muster/base/keys.hpp"

namespace muster {

/// The methods that one key of a scenario chooses among, each a row with a `name` and a `help`.
template <class Row>
class Catalogue {
 public:
  explicit Catalogue(std::string_view key) : key_(key) {}

  /// Throws InputError if the name is empty or taken.
  void add(Row row) {
    if (row.name.empty() || std::ranges::count(rows_, row.name, &Row::name) > 0) {
      throw InputError(key_ + ": the name \"" + row.name + "\" is empty or taken; register it under another");
    }
    rows_.push_back(std::move(row));
  }

  /// Throws InputError if there is none. Like the choices, the row is valid until the next `add`.
  const Row& named(std::string_view name) const { return row_named(rows_, name, key_); }
  std::vector<Choice> choices() const { return choices_of(rows_); }
  const std::vector<Row>& rows() const { return rows_; }

 private:
  std::string key_;
  std::vector<Row> rows_;
};

}  // namespace muster
