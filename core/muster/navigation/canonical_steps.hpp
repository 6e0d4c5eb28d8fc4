#pragma once

#include <array>
#include <cstdint>

#include "muster/world/terrain_view.hpp"

namespace muster {

/// By arrival, and by the diagonal steps that were open one node earlier.
inline constexpr auto kCanonicalSteps = [] {
  std::array<std::array<std::uint8_t, 16>, kStepCount> table{};
  for (int ahead = 0; ahead < kStraightStepCount; ++ahead) {
    const int right = (ahead + 1) % kStraightStepCount;
    const int left = opposite_step(right);
    const unsigned half_right = 1U << (kStraightStepCount + ahead);
    const unsigned half_left = 1U << (kStraightStepCount + left);
    for (unsigned diagonals = 0; diagonals < 16; ++diagonals) {
      unsigned steps = 1U << ahead;
      if ((diagonals >> ahead & 1) == 0) steps |= half_right | 1U << right;
      if ((diagonals >> left & 1) == 0) steps |= half_left | 1U << left;
      table[ahead][diagonals] = static_cast<std::uint8_t>(steps);
      table[kStraightStepCount + ahead][diagonals] = static_cast<std::uint8_t>(half_right | 1U << ahead | 1U << right);
    }
  }
  return table;
}();

/// With equal weights, many routes are equally cheap. Keeping to those that take each diagonal as early as they can
/// reaches most nodes only once: a route turns away from a straight run only where a wall beside it ends. This is the
/// pruning of Harabor and Grastien's jump point search. Bit k stands for `kSteps[k]`, open or not; `arrival` is the
/// step that led to the node, or `kStepCount` at a start.
inline unsigned canonical_steps(const TerrainView& view, int index, int arrival) {
  if (arrival == kStepCount) return ~0U;
  return kCanonicalSteps[arrival][view.steps_from(index - view.step_offsets()[arrival]) >> kStraightStepCount];
}

}  // namespace muster
