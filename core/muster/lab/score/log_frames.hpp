#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "muster/io/logs/position_log.hpp"
#include "muster/metrics/timeline.hpp"

namespace muster {

/// The moments at which a log's units are looked at.
struct LogFrames {
  std::vector<double> when;  ///< As in the log's rows.
  std::vector<int> ticks;    ///< The nearest to each. They never fall, but may repeat.
  double dt = 0;
  double seconds_per_when = 1;
  Timeline timeline;
  double resampled_step = 0;  ///< Not 0 if each unit was logged at times of its own.

  int size() const { return static_cast<int>(when.size()); }
  /// The last frame that is not after `tick`, or the first.
  int frame_at(int tick) const;
};

/// `dt` is the one that the user gave, and `usual_dt` serves if the log tells none either. Ticks count from the
/// first frame, unless `keep_ticks`. Throws InputError.
LogFrames frames_of(const PositionLog& log, std::optional<double> dt, double usual_dt, bool keep_ticks);

/// Plays a log frame by frame, and uses its rows up.
class LogPlayer {
 public:
  /// Both must outlive it. With `stay`, a unit stands where it was last seen; otherwise it is gone.
  LogPlayer(PositionLog& log, const LogFrames& frames, bool stay) : log_(log), frames_(frames), stay_(stay) {}

  /// Moves to the next frame.
  void advance();

  /// Of the units that have appeared so far.
  const std::vector<Vec2>& positions() const { return positions_; }
  const std::vector<std::uint8_t>& present() const { return present_; }
  /// In rising order, all but those that were gone for good before this frame.
  const std::vector<int>& in_play() const { return in_play_; }
  /// How often a unit was gone and came back.
  int returns() const { return returns_; }

 private:
  struct Sightings {
    LogRow latest;
    LogRow next = {};  ///< If `latest` is not the unit's last row.
    int frame = 0;     ///< In which `latest` was read.
  };
  bool place_unseen(std::size_t unit, double now);

  PositionLog& log_;
  const LogFrames& frames_;
  bool stay_;
  int frame_ = -1;
  int returns_ = 0;
  std::vector<Sightings> sightings_;
  std::vector<Vec2> positions_;
  std::vector<std::uint8_t> present_;
  std::vector<int> in_play_;
};

}  // namespace muster
