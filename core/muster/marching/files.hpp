#pragma once

#include <span>

#include "muster/marching/road.hpp"

// Slots that follow a road like cars in lanes. Each keeps to its file and makes for its place beside the anchor, but
// goes no faster than its unit and gives way to the slots ahead. So the outer files of a bend fall behind and catch up,
// and where the files close up, the ranks part and mesh into more and narrower ones.
namespace muster {

struct FileSlot {
  Vec2 offset;  ///< From the anchor: along the road, and to its right.
  double radius = 0;
  double longest_step = 0;
  double along = 0;
  bool waits = false;  ///< For the formation to come up: it neither moves nor is in the way.
  Vec2 place = {};
  Vec2 step = {};  ///< Its last.
};

struct FileRules {
  const Road& road;
  bool narrows;
  double dt;
};

/// The least distance between slots that give way to each other, over the sum of their radii.
constexpr double kFileHeadway = 1.45;

Stretch files_of(std::span<const FileSlot> slots);

/// Moves the slots for one tick, the anchor now being at `along`. Returns the farthest that one is from its place.
double advance_files(const FileRules& rules, double along, std::span<FileSlot> slots);

}  // namespace muster
