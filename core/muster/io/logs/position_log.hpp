#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/base/vec2.hpp"
#include "muster/io/text/text_chunks.hpp"
#include "muster/spatial/box.hpp"

namespace muster {

/// From a log's coordinates to cells.
struct Placement {
  Vec2 scale = {1, 1};
  Vec2 origin = {};

  Vec2 in_cells(Vec2 point) const { return {(point.x - origin.x) / scale.x, (point.y - origin.y) / scale.y}; }
};

/// What the user says of a log. Whatever is unset comes from the file.
struct LogFormat {
  std::vector<std::string> columns;
  std::optional<Vec2> scale;        ///< The size of a cell, in the log's units.
  std::optional<Vec2> origin;       ///< Where the log has the map's top left corner.
  int map_width = 0;                ///< For paths that number their cells.
  std::optional<Placement> metres;  ///< If the map says where it lies in the world.
};

struct LogRow {
  double when = 0;  ///< A tick, or seconds if the log has no ticks.
  Vec2 position;
  int unit = 0;
  int rows_to_next = 0;  ///< Of the same unit; 0 for its last.
};

/// What all the rows of one unit say.
struct LoggedUnit {
  std::string name;
  int rows = 0;
  double first = 0;
  double last = 0;
  Vec2 start = {};
  Vec2 end = {};
  double top_pace = 0;  ///< Cells for each unit of `when`.
  std::optional<Vec2> goal = {};

  double usual_interval() const { return rows > 1 ? (last - first) / (rows - 1) : 0; }
};

/// Where units were, in cells.
struct PositionLog {
  std::deque<LogRow> rows;        ///< By time, then unit. A deque neither doubles as it grows, nor keeps what is read.
  std::vector<LoggedUnit> units;  ///< In order of appearance, then of name, so that the order of rows is of no account.
  bool in_seconds = false;
  std::map<double, double> seconds_of_tick;  ///< If it has both.
  std::optional<double> dt;                  ///< If the format tells.
  bool planned_paths = false;                ///< A solver's: each unit stays at its path's end, which is its goal.
  bool goals_are_a_set = false;
  bool second_axis_is_z = false;
  Placement placement;
  Box bounds;
  double distance = 0;  ///< From row to row, over all units.
  Warnings warnings;
};

/// A table with a row for each unit and time, a PeTrack file, or a MAPF solver's paths. Throws InputError.
PositionLog read_position_log(const std::filesystem::path& path, const LogFormat& format);

// What solvers of multi-agent path finding write, in three styles:
//   Agent 0: (row,column)->(row,column)->      a line for each agent, as in CBSH2-RTC, EECBS and MAPF-LNS
//   0:(x,y),(x,y),                             a line for each step, as in LaCAM and PIBT
//   schedule: agent0: - x: 0 y: 0 t: 0         YAML, as in libMultiRobotPlanning
bool is_mapf_paths(std::string_view opening);

/// The rows as they are written. `map_width` is 0 if it is unknown. Throws InputError.
PositionLog parse_mapf_paths(std::string_view text, std::string_view name, int map_width);

/// The rows of a table or a PeTrack file, as they are written. `columns`, if any, replace its header.
PositionLog read_position_table(TextChunks chunks, const std::vector<std::string>& columns);

}  // namespace muster
