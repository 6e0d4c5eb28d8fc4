#pragma once

#include "muster/world/terrain_view.hpp"

namespace muster {

/// With equal weights, many routes are equally cheap. Keeping to those that take each diagonal as early as they can
/// reaches most nodes only once: a route turns away from a straight run only where a wall beside it ends. This is the
/// pruning of Harabor and Grastien's jump point search. Bit k stands for `kSteps[k]`, open or not; `arrival` is the
/// step that led to the node, or `kStepCount` at a start.
inline unsigned canonical_steps(const TerrainView& view, int index, int arrival) {
  if (arrival == kStepCount) return ~0U;
  const int first = arrival % kStraightStepCount;
  const int right = (first + 1) % kStraightStepCount;
  if (is_diagonal(arrival)) return 1U << arrival | 1U << first | 1U << right;
  const int left = opposite_step(right);
  const unsigned missed = ~view.steps_from(index - view.step_offsets()[arrival]);
  const unsigned half_right = missed & 1U << (kStraightStepCount + first);
  const unsigned half_left = missed & 1U << (kStraightStepCount + left);
  return 1U << arrival | half_right | half_left | unsigned{half_right != 0} << right | unsigned{half_left != 0} << left;
}

}  // namespace muster
