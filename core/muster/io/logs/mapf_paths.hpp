#pragma once

#include <string_view>

#include "muster/io/logs/position_log.hpp"

// What solvers of multi-agent path finding write, in three styles:
//   Agent 0: (row,column)->(row,column)->      a line for each agent, as in CBSH2-RTC, EECBS and MAPF-LNS
//   0:(x,y),(x,y),                             a line for each step, as in LaCAM and PIBT
//   schedule: agent0: - x: 0 y: 0 t: 0         YAML, as in libMultiRobotPlanning
namespace muster {

bool is_mapf_paths(std::string_view opening);

/// The rows as they are written. `map_width` is 0 if it is unknown. Throws InputError.
PositionLog parse_mapf_paths(std::string_view text, std::string_view name, int map_width);

}  // namespace muster
