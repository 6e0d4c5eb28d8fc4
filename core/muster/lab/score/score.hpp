#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/maps/map_file.hpp"
#include "muster/lab/score/log_roster.hpp"

namespace muster {

struct ScoreRequest {
  std::vector<std::string> logs;   ///< A folder stands for its trajectory.csv.
  std::vector<std::string> maps;   ///< None, one for all logs, or one for each.
  std::vector<std::string> slots;  ///< Likewise.
  LogFormat format;
  RosterOptions roster;
  std::optional<double> dt;
  std::optional<double> arrival_radius;
  std::optional<int> first_seed;
  std::optional<int> trace_every;  ///< 0 for no trace. By default, long logs are thinned.
  bool stay = false;
  std::string version;
};

/// One run for each log, with the metrics that positions allow, and its trace in a folder under `traces`.
/// Throws InputError.
Results score_logs(const ScoreRequest& request, const std::filesystem::path& traces, MapNotes& map_notes);

}  // namespace muster
