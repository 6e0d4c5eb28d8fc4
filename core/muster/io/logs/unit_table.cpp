#include "muster/io/logs/unit_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "muster/base/error.hpp"
#include "muster/io/tables/point_table.hpp"
#include "muster/io/tables/table_reader.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

std::optional<std::size_t> slot_column(const TableReader& table, char axis) {
  return table.column(fmt::format("slot{0} goal{0} target{0} dest{0} destination{0} g{0} {0}", axis));
}

/// Opens one of muster's own tables, and returns the columns of these names.
std::vector<std::size_t> own_columns(TableReader& table, const std::filesystem::path& path,
                                     const std::vector<std::string_view>& names) {
  std::vector<std::size_t> columns;
  const bool found = table.find_header([&] {
    columns.clear();
    for (const std::string_view name : names) {
      if (const auto column = table.column(name)) columns.push_back(*column);
    }
    return columns.size() == names.size();
  });
  if (!found) throw InputError(path.string() + ": lacks the header that muster wrote; restore the file or remove it");
  return columns;
}

int whole_number(TableReader& table, std::size_t column, int least, int most) {
  const double value = table.number(column);
  if (value < least || value > most || value != std::floor(value))
    table.fail(fmt::format("{} is not a whole number from {} to {}; restore the file", value, least, most));
  return static_cast<int>(value);
}

constexpr int kLargestCount = 1'000'000'000;

}  // namespace

std::vector<ListedUnit> read_unit_table(const std::filesystem::path& path, bool second_axis_is_z) {
  TableReader table{TextChunks(path)};
  std::vector<ListedUnit> units;
  const auto second_axis = [&] {
    const auto likelier = slot_column(table, second_axis_is_z ? 'z' : 'y');
    return likelier ? likelier : slot_column(table, second_axis_is_z ? 'y' : 'z');
  };
  if (!table.find_header([&] { return slot_column(table, 'x') && second_axis(); })) {
    for (const Vec2 point : read_point_table(path).points) units.push_back({.slot = point});
    return units;
  }
  const std::size_t x = slot_column(table, 'x').value_or(0);
  const std::size_t y = second_axis().value_or(0);
  const auto name = table.column(kUnitHeadings);
  const auto group = table.column("group");
  const auto type = table.column("type");
  const auto radius = table.column("radius");
  const auto speed = table.column("speed");
  std::set<std::string> names;
  while (table.next()) {
    ListedUnit& unit = units.emplace_back();
    unit.slot = table.point(x, y);
    if (name) unit.name = table.label(*name);
    if (name && !names.insert(unit.name).second)
      table.fail(fmt::format("unit {} is listed twice; give each unit one slot", excerpt(unit.name)));
    if (group) unit.group = table.cell(*group);
    if (type) unit.type = table.cell(*type);
    if (radius) unit.radius = table.number(*radius);
    if (speed) unit.speed = table.number(*speed);
    if (unit.radius.value_or(1) <= 0 || unit.speed.value_or(0) < 0)
      table.fail("a radius must be above 0, and a speed at least 0");
  }
  return units;
}

std::vector<Plan> read_assignments(const std::filesystem::path& path) {
  TableReader table{TextChunks(path)};
  const auto at = own_columns(table, path, {"order", "tick", "unit", "startx", "starty", "slotx", "sloty"});
  std::vector<Plan> plans;
  while (table.next()) {
    const int order = whole_number(table, at[0], 0, kLargestCount);
    if (plans.empty() || plans.back().order != order) plans.emplace_back().order = order;
    Plan& plan = plans.back();
    plan.tick = whole_number(table, at[1], 0, kLargestCount);
    plan.units.push_back(whole_number(table, at[2], 0, kLargestCount));
    plan.starts.push_back({table.number(at[3]), table.number(at[4])});
    plan.slots.push_back({table.number(at[5]), table.number(at[6])});
  }
  std::ranges::stable_sort(plans, {}, &Plan::tick);
  return plans;
}

std::vector<TerrainChange> read_map_changes(const std::filesystem::path& path) {
  TableReader table{TextChunks(path)};
  const auto at = own_columns(table, path, {"tick", "x", "y", "weight"});
  std::vector<TerrainChange> changes;
  while (table.next()) {
    changes.push_back({whole_number(table, at[0], 0, kLargestCount),
                       {whole_number(table, at[1], 0, kMaxMapSide), whole_number(table, at[2], 0, kMaxMapSide)},
                       Tile::of_weight(whole_number(table, at[3], 1, kWallWeight))});
  }
  return changes;
}

}  // namespace muster
