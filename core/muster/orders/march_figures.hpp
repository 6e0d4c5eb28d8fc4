#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace muster {

/// How well formations kept their shape. An error is the root mean square distance of a formation's units from their
/// moving slots after one tick of marching; forming up, fighting and crossing a gap in disorder are not marching.
struct MarchFigures {
  std::int64_t ticks = 0;  ///< Errors taken.
  double error_sum = 0;
  double error_peak = 0;
  std::optional<double> straight_error_peak;  ///< Over the ticks without a turn.
  std::int64_t breaks = 0;
  std::int64_t leader_changes = 0;
  /// From each break, change of members or end of a fight until the formation stood again.
  std::vector<double> reform_seconds;
  std::optional<double> anchor_drift;  ///< The farthest that a halted anchor got from its goal, in cells.
  std::optional<double> anchor_spin;   ///< And from its facing, in degrees.
};

}  // namespace muster
