#include "muster/io/tables/point_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "muster/base/error.hpp"
#include "muster/io/tables/csv_reader.hpp"
#include "muster/io/tables/table_reader.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr double kLargestCoordinate = 1e15;

struct PointColumns {
  std::size_t x = 0;
  std::size_t y = 1;
  std::optional<std::size_t> speed;
  std::optional<std::size_t> z;
  std::size_t count = 2;
};

/// Nothing unless the headings name x, and y or z.
std::optional<PointColumns> point_columns_of(const TableReader& table) {
  const std::vector<std::string_view> headings = table.headings();
  const auto x = table.column_mentioning("x");
  if (!x) return {};
  // Among several, such as "pos_z" and "vel_z", it is the one that is named like x.
  std::vector<std::string> like_x = words_of_name(headings[*x]);
  std::ranges::replace(like_x, std::string("x"), std::string("z"));
  const auto named_z = std::ranges::find(headings, like_x, words_of_name);
  const auto z = named_z == headings.end() ? std::nullopt : std::optional<std::size_t>(named_z - headings.begin());
  const auto y = table.column_mentioning("y") ? table.column_mentioning("y") : z;
  if (!y || x == y) return {};
  return PointColumns{*x, *y, table.column_mentioning("speed"), z, headings.size()};
}

/// For a table without such a header, which may still have a title.
CsvReader first_row_of_points(std::string_view text, std::string_view name) {
  CsvReader reader(text, name);
  const bool has_rows = reader.skip_headings([&] {
    if (reader.filled() < 2) return true;
    reader.fail(fmt::format("the header, which starts with {}, has no column {}; head the columns x and y",
                            excerpt(reader.cells()[0]), std::ranges::count(reader.cells(), "x") > 0 ? "y" : "x"));
  });
  if (!has_rows) reader.fail("the file holds no points; write x,y on each line");
  return reader;
}

double point_value(CsvReader& reader, std::size_t column, std::string_view what) {
  if (column >= reader.filled() || reader.cells()[column].empty()) {
    reader.fail(fmt::format("{} is missing; it belongs in column {}", what, column + 1));
  }
  const auto value = reader.number(column);
  if (!value || !(std::abs(*value) <= kLargestCoordinate)) {
    reader.fail(
        fmt::format("{} in column {} is {}; write a finite number from {:g} to {:g}, with no thousands separator", what,
                    column + 1, excerpt(reader.cells()[column]), -kLargestCoordinate, kLargestCoordinate));
  }
  return *value;
}

}  // namespace

PointTable parse_point_table(std::string_view text, std::string_view name) {
  TableReader headed(TextChunks(std::string(text), name));
  const bool has_header = headed.find_header([&] { return point_columns_of(headed).has_value(); });
  const PointColumns columns = has_header ? point_columns_of(headed).value_or(PointColumns()) : PointColumns();
  CsvReader reader = has_header ? headed.row() : first_row_of_points(text, name);

  PointTable table;
  for (bool more = !has_header || reader.next(); more; more = reader.next()) {
    if (reader.filled() == 0) continue;
    for (std::size_t column = 0; column < reader.filled(); ++column) reader.refuse_total(column);
    if (reader.filled() > columns.count) {
      reader.fail(
          fmt::format("has {} values where {} are expected; add a header that names every column, x and y "
                      "among them, or use semicolons between numbers that have decimal commas",
                      reader.filled(), columns.count));
    }
    if (table.points.size() == kMaxPoints) reader.fail(fmt::format("more points than the limit of {}", kMaxPoints));
    table.points.push_back({point_value(reader, columns.x, "x"), point_value(reader, columns.y, "y")});
    if (columns.z && *columns.z < reader.filled()) {
      if (const auto z = reader.number(*columns.z); z && std::abs(*z) <= kLargestCoordinate) table.z.push_back(*z);
    }
    if (columns.speed) table.speeds.push_back(point_value(reader, *columns.speed, "speed"));
  }
  reader.check_decimal_marks();
  if (table.z.size() != table.points.size()) table.z.clear();
  return table;
}

PointTable read_point_table(const std::filesystem::path& path) {
  return parse_point_table(read_text_file(path), path.string());
}

void lay_flat(PointTable& units, PointTable& slots, std::string_view plane, Warnings& warnings) {
  std::vector<double> y;
  std::vector<double> z;
  for (const PointTable* table : {&units, &slots}) {
    for (const Vec2 point : table->points) y.push_back(point.y);
    z.insert(z.end(), table->z.begin(), table->z.end());
  }
  const bool all_have_z = z.size() == y.size();
  if (plane == "xz" && !all_have_z)
    throw InputError("--plane xz: every unit and slot needs a number in a column headed z");
  if (plane.empty()) {
    const auto varies = [](const std::vector<double>& values) {
      return std::ranges::adjacent_find(values, std::not_equal_to()) != values.end();
    };
    if (!varies(z) || z == y) return;
    plane = all_have_z && !varies(y) ? "xz" : "xy";
    warn(warnings, plane == "xz"
                       ? "x and z were used, since y is the same for all points; settle it with --plane xz or xy"
                       : "x and y were used, and z was left out; settle it with --plane xy, or xz if y is height");
  }
  if (plane != "xz") return;
  for (PointTable* table : {&units, &slots}) {
    for (std::size_t i = 0; i < table->z.size(); ++i) table->points[i].y = table->z[i];
  }
}

}  // namespace muster
