#include "muster/lab/score/log_trace.hpp"

#include <algorithm>
#include <cmath>

#include "muster/io/results/trace_writer.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster {
namespace {

/// The ground to draw a log on that has no map. It starts at 0 if the log lies near there, and keeps its coordinates.
Box open_ground_for(const PositionLog& log) {
  constexpr double kMargin = 2;
  const Box& bounds = log.bounds;
  const auto start = [](double low, double size) {
    return low >= 0 && low <= size + 64 ? 0 : std::floor(low - kMargin);
  };
  return {{start(bounds.low.x, bounds.size().x), start(bounds.low.y, bounds.size().y)},
          {std::ceil(bounds.high.x + kMargin), std::ceil(bounds.high.y + kMargin)}};
}

std::filesystem::path trajectory_in(const std::filesystem::path& folder) {
  make_folders(folder);
  return folder / "trajectory.csv";
}

}  // namespace

bool LogTraceWriter::can_draw(const PositionLog& log, const LogReplay& replay) {
  const Vec2 size = open_ground_for(log).size();
  double rows = 0;
  for (const LoggedUnit& unit : log.units) rows += unit.rows;
  return replay.state().map.width() > 0 || (std::max(size.x, size.y) <= kMaxMapSide &&
                                            size.x * size.y <= std::min<double>(kMaxMapCells, 1e5 + 1e3 * rows));
}

LogTraceWriter::LogTraceWriter(const PositionLog& log, const LogFrames& frames, const LogReplay& replay,
                               std::filesystem::path folder, int every)
    : log_(log),
      frames_(frames),
      replay_(replay),
      folder_(std::move(folder)),
      every_(every),
      trajectory_(trajectory_in(folder_)) {
  if (replay.state().map.width() > 0) {
    write_weights(replay.state().map, folder_ / "map.csv");
  } else {
    const Box ground = open_ground_for(log);
    shift_ -= ground.low;
    write_weights(Grid(static_cast<int>(ground.size().x), static_cast<int>(ground.size().y)), folder_ / "map.csv");
  }
  trajectory_ << "tick,unit,x,y\n";
  write_frame();
}

void LogTraceWriter::observe() {
  const int tick = frames_.ticks[replay_.state().tick];
  const bool due =
      tick == frames_.ticks.back() ? replay_.finished() && tick > written_tick_ : tick - written_tick_ >= every_;
  if (due) write_frame();
}

void LogTraceWriter::write_frame() {
  const Units& units = replay_.state().units;
  written_tick_ = frames_.ticks[replay_.state().tick];
  for (int unit = 0; unit < std::ssize(units.position); ++unit) {
    const Vec2 position = units.position[unit] + shift_;
    if (units.alive[unit])
      trajectory_ << written_tick_ << ',' << unit << ',' << position.x << ',' << position.y << '\n';
  }
}

void LogTraceWriter::finish() {
  trajectory_.commit();
  const State& state = replay_.state();
  Units units = state.units;
  for (Vec2& slot : units.slot) slot += shift_;
  write_units(replay_.scenario(), units, folder_ / "units.csv");
  std::vector<Plan> plans = state.plans;
  for (Plan& plan : plans) {
    plan.tick = frames_.ticks[plan.tick];
    for (Vec2& start : plan.starts) start += shift_;
    for (Vec2& slot : plan.slots) slot += shift_;
  }
  write_assignments(plans, folder_ / "assignments.csv");
  if (!state.terrain_changes.empty()) write_map_changes(state.terrain_changes, folder_ / "map_changes.csv");

  OutputFile names(folder_ / "names.csv");
  names << "unit,name\n";
  for (int unit = 0; unit < std::ssize(log_.units); ++unit)
    names << unit << ',' << csv_field(log_.units[unit].name) << '\n';
  names.commit();
}

}  // namespace muster
