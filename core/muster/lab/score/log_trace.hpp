#pragma once

#include <filesystem>

#include "muster/io/text/output_file.hpp"
#include "muster/lab/score/log_replay.hpp"

namespace muster {

/// Writes a replayed log as the trace that plots and the replay read.
class LogTraceWriter {
 public:
  /// Whether the ground that the log covers is small enough to be a map.
  static bool can_draw(const PositionLog& log, const LogReplay& replay);

  /// Writes the first frame. Frames come at least `every` ticks apart, but for the last. All three must outlive it.
  LogTraceWriter(const PositionLog& log, const LogFrames& frames, const LogReplay& replay, std::filesystem::path folder,
                 int every);

  /// Call after every step.
  void observe();
  void finish();

 private:
  void write_frame();

  const PositionLog& log_;
  const LogFrames& frames_;
  const LogReplay& replay_;
  std::filesystem::path folder_;
  int every_;
  Vec2 shift_;
  OutputFile trajectory_;
  int written_tick_ = 0;
};

}  // namespace muster
