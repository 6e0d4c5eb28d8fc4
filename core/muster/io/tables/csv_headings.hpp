#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

// What the usual headings of a table of costs mean.
namespace muster {

/// Whether the heading can only stand over ids: "unit_id", "Name", "#" or "unit/slot".
bool heads_ids(std::string_view heading);

/// Whether it stands over ids when it comes first: those, an empty one, and such as "unit" or "Robot".
bool heads_rows(std::string_view heading);

/// The columns of a header that hold ids, in order. A numbered one, as in "unit1,unit2", does not.
std::vector<std::size_t> id_columns_of(const std::vector<std::string_view>& header);

struct PairColumns {
  std::size_t unit = 0;
  std::size_t slot = 0;
  std::size_t cost = 0;
};

/// For the header of a list with a line for each pair, such as "unit,slot,cost".
std::optional<PairColumns> pair_columns_of(const std::vector<std::string_view>& header);

}  // namespace muster
