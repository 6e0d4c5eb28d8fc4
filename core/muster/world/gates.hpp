#pragma once

#include <optional>
#include <vector>

#include "muster/world/terrain_view.hpp"

namespace muster {

/// A straight row of cells from one wall to another.
struct Gate {
  Cell first;
  int step = 0;  ///< From each cell to the next, among `kSteps`.
  int count = 0;

  double width() const { return count * step_length(step); }
  Cell cell(int index) const { return {first.x + index * kSteps[step].x, first.y + index * kSteps[step].y}; }
  Vec2 middle() const { return (centre_of(first) + centre_of(cell(count - 1))) / 2; }
};

/// The narrowest through a cell, unless that is wider than `widest`.
inline std::optional<Gate> gate_through(const TerrainView& view, Cell cell, double widest) {
  std::optional<Gate> narrowest;
  if (view.solid(cell) || 2 * view.free_margin(cell) + 1 > widest) return narrowest;
  for (int step = 0; step < kStepCount; ++step) {
    if (std::pair(kSteps[step].x, kSteps[step].y) < std::pair(0, 0)) continue;
    Gate gate = {cell, step, 1};
    while (gate.width() <= widest && !view.solid(gate.cell(gate.count))) ++gate.count;
    for (; gate.width() <= widest && !view.solid(gate.cell(-1)); ++gate.count) gate.first = gate.cell(-1);
    if (gate.width() <= widest && (!narrowest || gate.width() < narrowest->width())) narrowest = gate;
  }
  return narrowest;
}

}  // namespace muster
