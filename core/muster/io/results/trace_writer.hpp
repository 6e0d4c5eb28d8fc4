#pragma once

#include <filesystem>
#include <vector>

#include "muster/io/text/output_file.hpp"
#include "muster/simulation/simulation.hpp"

namespace muster {

struct TraceOptions {
  int every = 0;       ///< Positions are kept for every such tick, and the last; 0 for no trace.
  bool field = false;  ///< Whether to write the first flow field.

  friend bool operator==(TraceOptions, TraceOptions) = default;
};

// The tables of a trace, one by one.
void write_weights(const Grid& map, const std::filesystem::path& path);
void write_units(const Scenario& scenario, const Units& units, const std::filesystem::path& path);
void write_assignments(const std::vector<Plan>& plans, const std::filesystem::path& path);
void write_map_changes(const std::vector<TerrainChange>& changes, const std::filesystem::path& path);

/// Streams one simulation into a folder of CSV files, from before its first step.
class TraceWriter {
 public:
  TraceWriter(const Simulation& simulation, const std::filesystem::path& folder, TraceOptions options);

  /// Call after every step.
  void observe();
  void finish();

 private:
  void write_positions();
  void write_field_once();

  const Simulation& simulation_;
  std::filesystem::path folder_;
  TraceOptions options_;
  OutputFile trajectory_;
  int last_written_tick_ = -1;
  std::vector<Vec2> written_at_;
  std::vector<std::string> row_ends_;  ///< ",UNIT,X,Y\n" for `written_at_`; most units stand still most of the time.
};

}  // namespace muster
