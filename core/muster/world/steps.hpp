#pragma once

#include <array>
#include <span>

#include "muster/world/grid.hpp"

namespace muster {

constexpr int kStepCount = 8;
constexpr int kStraightStepCount = 4;

/// The steps to a cell's neighbours: east, south, west, north, then the diagonal between each of those and the next.
constexpr std::array<Cell, kStepCount> kSteps = {
    {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};
constexpr std::span<const Cell> kStraightSteps(kSteps.data(), kStraightStepCount);

/// The square root of 2 to 32 binary places: route costs then add without rounding, so equal routes tie exactly.
constexpr double kDiagonalLength = 6074001000.0 / 4294967296.0;

constexpr bool is_diagonal(int step) { return step >= kStraightStepCount; }
constexpr int opposite_step(int step) { return step ^ 2; }
constexpr double step_length(int step) { return is_diagonal(step) ? kDiagonalLength : 1; }

/// Of length 1.
constexpr Vec2 step_direction(int step) {
  const double scale = is_diagonal(step) ? 0.70710678118654752 : 1;
  return {kSteps[step].x * scale, kSteps[step].y * scale};
}

/// The length of the shortest route between two cells on open ground.
constexpr double octile_distance(Cell a, Cell b) {
  const int across = a.x > b.x ? a.x - b.x : b.x - a.x;
  const int down = a.y > b.y ? a.y - b.y : b.y - a.y;
  const int diagonals = across < down ? across : down;
  return (across + down) + (kDiagonalLength - 2) * diagonals;
}

/// Visits the cells whose chessboard distance from `centre` is `ring`, which is at least 1.
template <class Visit>
void for_ring(Cell centre, int ring, const Visit& visit) {
  for (int along = -ring; along < ring; ++along) {
    visit(centre + Cell{along, -ring});
    visit(centre + Cell{ring, along});
    visit(centre + Cell{-along, ring});
    visit(centre + Cell{-ring, -along});
  }
}

}  // namespace muster
