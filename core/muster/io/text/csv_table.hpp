#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "muster/base/vec2.hpp"

// CSV files as spreadsheets and scripts save them. Each function throws InputError, naming file, line and cause.
// A parse_ function takes decoded text, and the file's name for its errors.
namespace muster {

struct PointTable {
  std::vector<Vec2> points;
  std::vector<double> speeds;  ///< One for each point if a column is headed "speed"; otherwise empty.
};

/// Two columns, or any number with a header that names x and y. A header alone gives no points.
PointTable read_point_table(const std::filesystem::path& path);
PointTable parse_point_table(std::string_view text, std::string_view name);

/// One row for each unit, one column for each slot.
struct CostTable {
  int rows = 0;
  int columns = 0;
  std::vector<double> costs;  ///< Row by row. Finite, or +infinity for a forbidden pair.
};

/// "inf" or an empty cell forbids a pair. A header and a column of labels are left out.
CostTable read_cost_table(const std::filesystem::path& path);
CostTable parse_cost_table(std::string_view text, std::string_view name);

}  // namespace muster
