#include "muster/lab/explain/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "muster/io/maps/map_file.hpp"
#include "muster/io/tables/table_reader.hpp"

namespace muster {
namespace {

constexpr double kMostPositions = 4e6;
constexpr Vec2 kNowhere = {NAN, NAN};

/// Calls `take(table, columns)` for each row, with the columns of these headings.
template <class Take>
void for_trace_rows(const std::filesystem::path& path, const std::vector<std::string_view>& headings,
                    const Take& take) {
  TableReader table{TextChunks(path)};
  std::vector<std::size_t> columns;
  const bool found = table.find_header([&] {
    const std::vector<std::string_view> written = table.headings();
    columns.clear();
    for (const std::string_view heading : headings)
      columns.push_back(std::ranges::find(written, heading) - written.begin());
    return !contains(columns, written.size());
  });
  if (!found) throw InputError(fmt::format("{}: is no table of a trace; write the trace again", path.string()));
  while (table.next()) take(table, columns);
}

std::size_t unit_in_row(TableReader& table, std::size_t column, const Recording& recording) {
  const double unit = table.number(column);
  if (unit < 0 || unit >= static_cast<double>(recording.units.size()))
    table.fail("units.csv lacks this unit; write the trace again");
  return static_cast<std::size_t>(unit);
}

/// A trace does not say when a unit arrived, so its leg ends where it comes to stay.
void fit_leg_to_trail(const Recording& recording, double arrival_radius, Recording::Leg& leg) {
  const auto at = [&](int frame) { return recording.frames[frame][leg.unit]; };
  while (leg.first < leg.last && std::isnan(at(leg.first).x)) ++leg.first;
  while (leg.first < leg.last && std::isnan(at(leg.last).x)) --leg.last;
  if (std::isnan(leg.slot.x)) leg.slot = at(leg.last);
  leg.goal = leg.slot;
  const auto is_there = [&](int frame) { return distance(at(frame), leg.slot) <= arrival_radius; };
  while (leg.first < leg.last && is_there(leg.last) && is_there(leg.last - 1)) --leg.last;
}

}  // namespace

Recorder::Recorder(const Simulation& simulation, int expected_ticks)
    : scenario_(simulation.scenario()),
      state_(simulation.state()),
      stride_(1 + static_cast<int>(static_cast<double>(state_.units.size()) * expected_ticks / kMostPositions)) {
  add_frame();
}

void Recorder::add_frame() {
  recording_.seconds.push_back(state_.tick * scenario_.dt);
  std::vector<Vec2>& frame = recording_.frames.emplace_back(state_.units.position);
  for (std::size_t unit = 0; unit < frame.size(); ++unit) {
    if (!state_.units.alive[unit]) frame[unit] = kNowhere;
  }
}

void Recorder::begin_leg(int unit, int tick) {
  const Mission& mission = state_.missions[state_.units.mission[unit]];
  const int first = frame_from(tick);
  if (open_legs_[unit] >= 0) {
    Recording::Leg& earlier = recording_.legs[open_legs_[unit]];
    earlier.last = std::min(earlier.last, first);
  }
  open_legs_[unit] = static_cast<int>(recording_.legs.size());
  recording_.legs.push_back({unit, first, first, mission.order, mission.goal, {}, mission.map_view()});
  // In free travel each waypoint is a goal of its own.
  const Order& order = scenario_.orders[mission.order];
  if (!order.repeat && parse_mode(order.tactics.march) != MarchMode::free)
    recording_.legs.back().waypoints = order.waypoints;
}

void Recorder::observe() {
  const Units& units = state_.units;
  open_legs_.resize(units.size(), -1);
  std::vector<int> ordered_at(units.size(), state_.tick - 1);
  for (const Plan& plan : state_.plans_after(std::exchange(plans_seen_, state_.plans_made()))) {
    for (const int unit : plan.units) ordered_at[unit] = plan.tick - plan.delay_ticks;
  }
  for (int unit = 0; unit < std::ssize(open_legs_); ++unit) {
    const Mission& mission = state_.missions[units.mission[unit]];
    if (!units.alive[unit] || !units.has_slot[unit] || mission.order < 0) continue;
    const int open = open_legs_[unit];
    if (open < 0 || recording_.legs[open].order != mission.order || recording_.legs[open].goal != mission.goal)
      begin_leg(unit, ordered_at[unit]);
    Recording::Leg& leg = recording_.legs[open_legs_[unit]];
    leg.slot = units.slot[unit];
    if (!units.round[unit].dwells && !units.arrived(unit, scenario_.arrival_radius))
      leg.last = frame_from(state_.tick + 1);
  }
  if (state_.tick % stride_ == 0) add_frame();
}

Recording Recorder::finish() {
  if (state_.tick % stride_ != 0) add_frame();
  const Units& units = state_.units;
  for (std::size_t unit = 0; unit < units.size(); ++unit)
    recording_.units.push_back(
        {std::to_string(unit), units.radius[unit], units.speed[unit], !units.ghost[unit] && !units.aloft[unit]});
  for (std::vector<Vec2>& frame : recording_.frames) frame.resize(units.size(), kNowhere);
  for (Recording::Leg& leg : recording_.legs) {
    leg.last = std::min(leg.last, frame_from(state_.tick));
    while (leg.first < leg.last && std::isnan(recording_.frames[leg.first][leg.unit].x)) ++leg.first;
    while (leg.first < leg.last && std::isnan(recording_.frames[leg.last][leg.unit].x)) --leg.last;
  }
  return std::move(recording_);
}

Recording read_recording(const std::filesystem::path& trace, double dt, double arrival_radius) {
  using Columns = const std::vector<std::size_t>&;
  Recording recording;
  std::vector<Vec2> slots;
  for_trace_rows(trace / "units.csv", {"radius", "speed", "slot_x", "slot_y"}, [&](TableReader& table, Columns at) {
    recording.units.push_back({std::to_string(slots.size()), table.number(at[0]), table.number(at[1])});
    slots.push_back(table.point(at[2], at[3]).value_or(kNowhere));
  });
  if (std::filesystem::exists(trace / "names.csv")) {
    for_trace_rows(trace / "names.csv", {"unit", "name"}, [&](TableReader& table, Columns at) {
      recording.units[unit_in_row(table, at[0], recording)].name = table.cell(at[1]);
    });
  }
  for_trace_rows(trace / "trajectory.csv", {"tick", "unit", "x", "y"}, [&](TableReader& table, Columns at) {
    const double seconds = table.number(at[0]) * dt;
    if (recording.seconds.empty() || seconds > recording.seconds.back()) {
      recording.seconds.push_back(seconds);
      recording.frames.emplace_back(slots.size(), kNowhere);
    }
    recording.frames.back()[unit_in_row(table, at[1], recording)] = table.point(at[2], at[3]).value_or(kNowhere);
  });
  const int end = static_cast<int>(recording.frames.size()) - 1;
  if (end < 0) return recording;

  std::vector<std::vector<int>> starts(slots.size());
  for_trace_rows(trace / "assignments.csv", {"tick", "unit"}, [&](TableReader& table, Columns at) {
    const auto frame =
        std::ranges::lower_bound(recording.seconds, table.number(at[0]) * dt) - recording.seconds.begin();
    starts[unit_in_row(table, at[1], recording)].push_back(std::min(static_cast<int>(frame), end));
  });
  const Grid map = read_map_file(trace / "map.csv");
  std::map<double, std::shared_ptr<const TerrainView>> views;
  for (int unit = 0; unit < std::ssize(slots); ++unit) {
    auto& view = views[recording.units[unit].radius];
    if (!view) view = std::make_shared<const TerrainView>(map, "land", recording.units[unit].radius);
    if (starts[unit].empty()) starts[unit] = {0};
    for (std::size_t leg = 0; leg < starts[unit].size(); ++leg) {
      const bool is_last = leg + 1 == starts[unit].size();
      recording.legs.push_back({unit,
                                starts[unit][leg],
                                is_last ? end : starts[unit][leg + 1],
                                starts[unit][leg],
                                {},
                                is_last ? slots[unit] : kNowhere,
                                view});
      fit_leg_to_trail(recording, arrival_radius, recording.legs.back());
    }
  }
  return recording;
}

}  // namespace muster
