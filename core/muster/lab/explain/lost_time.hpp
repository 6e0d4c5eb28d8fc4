#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/lab/explain/recording.hpp"

namespace muster {

enum class Cause : std::uint8_t { waiting, detour, queueing, giving_way, sorting_out, pace };
inline constexpr std::array<Choice, 6> kCauses = {{{"waiting", "waiting for a slot or a path"},
                                                   {"detour", "detour"},
                                                   {"queueing", "queueing"},
                                                   {"giving_way", "giving way"},
                                                   {"sorting_out", "sorting out at the goal"},
                                                   {"pace", "going slowly with nobody ahead"}}};

/// Seconds, by cause.
struct Loss {
  std::array<double, kCauses.size()> parts = {};

  double& operator[](Cause cause) { return parts[static_cast<std::size_t>(cause)]; }
  Loss& operator+=(const Loss& other);
  double total() const;
  const Choice& main_cause() const;
};

/// The time that units took, less what the shortest routes to where they got take at top speed.
struct LostTime {
  struct Place {
    Vec2 at;
    Loss loss;
  };
  struct LateUnit {
    int unit = 0;
    Loss loss = {};
    Vec2 at = {};  ///< Where it lost most.
  };

  Loss loss;                    ///< Summed over the units.
  std::vector<LateUnit> units;  ///< All that had somewhere to go, the latest first.
  std::vector<Place> places;    ///< A few, the worst first.
  /// By row and column. The choice of a longer way has no place, and is left out.
  std::map<std::pair<int, int>, Loss> cells;
};

LostTime find_lost_time(const Recording& recording);

}  // namespace muster
