#include "muster/io/logs/position_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"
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
      log.distance += distance(unit.end, row.position);
    } else {
      unit.start = row.position;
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

/// Steps that no walking unit makes show that the log was misread, or is not what it seems.
void check_steps(PositionLog& log, const std::string& name) {
  constexpr std::size_t kStepsSampled = 100'000;
  constexpr double kLeapInUsualSteps = 20;
  constexpr double kLeastLeap = 2;
  const auto for_each_step = [&](const auto& visit) {
    for (auto row = log.rows.begin(); row != log.rows.end(); ++row) {
      if (row->rows_to_next > 0 && !visit(*row, row[row->rows_to_next])) return;
    }
  };
  std::vector<double> paces;
  for_each_step([&](const LogRow& from, const LogRow& to) {
    if (from.position != to.position) paces.push_back(distance(from.position, to.position) / (to.when - from.when));
    return paces.size() < kStepsSampled;
  });
  if (paces.empty()) return;
  // A low share, since false steps may well be the most.
  const auto usual = paces.begin() + std::ssize(paces) / 4;
  std::ranges::nth_element(paces, usual);
  const double slow_pace = *usual;
  const auto middle = paces.begin() + (std::ssize(paces) - 1) * 3 / 4;
  std::ranges::nth_element(paces, middle);

  std::vector<int> bursts(log.units.size());
  std::vector<std::string> leaps;
  std::size_t leap_count = 0;
  for_each_step([&](const LogRow& from, const LogRow& to) {
    const LoggedUnit& unit = log.units[to.unit];
    const double interval = to.when - from.when;
    const double step = distance(from.position, to.position);
    if (interval < unit.usual_interval() / 10 && step > kLeapInUsualSteps * slow_pace * interval && step > 0.25)
      ++bursts[to.unit];
    if (step > kLeastLeap && step > kLeapInUsualSteps * *middle * interval && ++leap_count <= 3) {
      leaps.push_back(fmt::format("unit {} by {:.4g} cells at {} {}", excerpt(unit.name), step,
                                  log.in_seconds ? "time" : "tick", to.when));
    }
    return true;
  });
  for (std::size_t unit = 0; unit < bursts.size(); ++unit) {
    if (bursts[unit] < std::max(3, log.units[unit].rows / 4)) continue;
    throw InputError(
        fmt::format("{}: unit {} is in several places at nearly one time, again and again, so several units "
                    "seem to share that name; log an id for each",
                    name, excerpt(log.units[unit].name)));
  }
  if (leap_count == 0) return;
  log.warnings.push_back(fmt::format("{} counted as walked: {}; for pooled units, log a column \"active\"",
                                     counted(leap_count, "jump"), joined(leaps)));
}

void refuse_foreign_log(std::string_view opening, const std::string& name) {
  opening = opening.substr(0, 1 << 16);
  if (opening.find("pedestrianId") != std::string_view::npos && opening.find("endTime") != std::string_view::npos)
    throw InputError(
        name + ": holds Vadere's footsteps; have its PedestrianPositionProcessor write positions, and score those");
  if (opening.starts_with('{') && opening.find("\"actionModel\"") != std::string_view::npos)
    throw InputError(
        name + ": holds the actions of the League of Robot Runners; turn them into a table of tick, unit, x and y");
}

}  // namespace

PositionLog read_position_log(const std::filesystem::path& path, const LogFormat& format) {
  TextChunks chunks(path);
  const std::string name = chunks.name();
  if (format.columns.empty()) refuse_foreign_log(chunks.text(), name);
  PositionLog log = format.columns.empty() && is_mapf_paths(chunks.text())
                        ? parse_mapf_paths(chunks.take_rest(), name, format.map_width)
                        : read_position_table(std::move(chunks), format.columns);
  if (log.rows.empty()) throw InputError(name + ": holds no positions; log at least one");
  if (format.metres && !format.scale && !format.origin && !log.planned_paths) {
    const double parts = log.placement.scale.x;
    log.placement = {format.metres->scale * parts, format.metres->origin * parts};
  }
  log.placement = {format.scale.value_or(log.placement.scale), format.origin.value_or(log.placement.origin)};
  renumber_by_appearance(log);
  sort_rows(log, name);
  place_and_link_rows(log, name);
  check_steps(log, name);
  return log;
}

}  // namespace muster
