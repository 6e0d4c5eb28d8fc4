#include "muster/io/logs/position_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

void renumber_by_appearance(PositionLog& log) {
  for (LoggedUnit& unit : log.units) unit.first = HUGE_VAL;
  for (const LogRow& row : log.rows) log.units[row.unit].first = std::min(log.units[row.unit].first, row.when);
  std::vector<int> order(log.units.size());
  std::iota(order.begin(), order.end(), 0);
  // The shorter name first puts 9 before 10.
  std::ranges::sort(order, {}, [&](int unit) {
    const LoggedUnit& logged = log.units[unit];
    return std::tuple(logged.first, logged.name.size(), std::string_view(logged.name));
  });
  std::vector<int> number_of(order.size());
  std::vector<LoggedUnit> units;
  for (const int unit : order) {
    number_of[unit] = static_cast<int>(units.size());
    if (std::isfinite(log.units[unit].first)) units.push_back(std::move(log.units[unit]));
  }
  log.units = std::move(units);
  for (LogRow& row : log.rows) row.unit = number_of[row.unit];
}

void sort_rows(PositionLog& log, const std::string& name) {
  const auto earlier = [](const LogRow& a, const LogRow& b) {
    return a.when < b.when || (a.when == b.when && a.unit < b.unit);
  };
  if (!std::is_sorted(log.rows.begin(), log.rows.end(), earlier)) std::sort(log.rows.begin(), log.rows.end(), earlier);
  const auto repeats = [&](const LogRow& a, const LogRow& b) {
    if (earlier(a, b)) return false;
    if (a.position == b.position) return true;
    throw InputError(fmt::format(
        "{}: unit {} is in two places at {} {}; give each run a file of its own, each unit a name of its own, and "
        "times enough digits",
        name, excerpt(log.units[a.unit].name), log.in_seconds ? "time" : "tick", a.when));
  };
  log.rows.erase(std::unique(log.rows.begin(), log.rows.end(), repeats), log.rows.end());
}

void place_and_link_rows(PositionLog& log, const std::string& name) {
  constexpr double kFarthestCell = 1e9;
  std::vector<std::pair<LogRow*, int>> latest(log.units.size());
  int index = 0;
  for (LogRow& row : log.rows) {
    LoggedUnit& unit = log.units[row.unit];
    row.position = log.placement.in_cells(row.position);
    if (!(std::max(std::abs(row.position.x), std::abs(row.position.y)) < kFarthestCell)) {
      throw InputError(fmt::format("{}: unit {} is at ({:g}, {:g}), beyond any map; check --scale and --origin", name,
                                   excerpt(unit.name), row.position.x, row.position.y));
    }
    log.bounds.add(row.position);
    if (const auto [previous, its_index] = std::exchange(latest[row.unit], {&row, index}); previous) {
      previous->rows_to_next = index - its_index;
      unit.top_pace = std::max(unit.top_pace, distance(unit.end, row.position) / (row.when - unit.last));
    }
    ++unit.rows;
    unit.last = row.when;
    unit.end = row.position;
    ++index;
  }
  for (LoggedUnit& unit : log.units) {
    if (unit.goal) unit.goal = log.placement.in_cells(*unit.goal);
  }
}

}  // namespace

PositionLog read_position_log(const std::filesystem::path& path, const LogFormat& format) {
  TextChunks chunks(path);
  const std::string name = chunks.name();
  PositionLog log = format.columns.empty() && is_mapf_paths(chunks.text())
                        ? parse_mapf_paths(chunks.take_rest(), name, format.map_width)
                        : read_position_table(std::move(chunks), format.columns);
  if (log.rows.empty()) throw InputError(name + ": holds no positions; log at least one");
  log.placement = {format.scale.value_or(log.placement.scale), format.origin.value_or(log.placement.origin)};
  renumber_by_appearance(log);
  sort_rows(log, name);
  place_and_link_rows(log, name);
  return log;
}

}  // namespace muster
