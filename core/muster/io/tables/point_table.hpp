#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/base/vec2.hpp"

// CSV files as spreadsheets and scripts save them. Each function throws InputError, naming file, line and cause.
// A parse_ function takes decoded text, and the file's name for its errors.
namespace muster {

struct PointTable {
  std::vector<Vec2> points;
  std::vector<double> speeds;  ///< One for each point if a column is headed "speed"; otherwise empty.
  std::vector<double> z;       ///< Likewise.
};

/// Two columns, or any number with a header that names x and y, or x and z. A header alone gives no points.
PointTable read_point_table(const std::filesystem::path& path);
PointTable parse_point_table(std::string_view text, std::string_view name);

/// For points from a 3D engine: takes z for y if `plane` is "xz", or if it is empty and only z varies.
void lay_flat(PointTable& units, PointTable& slots, std::string_view plane, Warnings& warnings);

}  // namespace muster
