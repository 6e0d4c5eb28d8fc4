#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "muster/motion/grid/pibt/fleet.hpp"

namespace muster {

/// A unit of a knot, and its part in the plan.
struct Strand {
  /// A node to go to, once other strands have set out for the stops that take them off it.
  struct Stop {
    Vec2 position;
    std::vector<std::pair<int, int>> after = {};
  };

  int unit = 0;
  Vec2 aim;
  int since = 0;                 ///< The tick at which it was last home. The earlier has priority.
  Vec2 recoil = {};              ///< Shifts its first stop away from one that it could not get to.
  bool stalled = false;          ///< Whether the knot is for its sake.
  std::vector<Stop> stops = {};  ///< The first is where the plan has it begin.
  int allowed = 0;
  int reached = -1;
  int cost_left = 0;    ///< From where it stands to its aim.
  bool barred = false;  ///< Whether every way there leads through units that do not yield.
};

enum class Untangling : std::uint8_t { planned, impossible, too_hard };

/// Plans until each strand is at its aim or has gained some cells on it, by the search of "pibt". Each step of `effort`
/// doubles those cells and the search's allowance. `obstacles` are units that stay where they are.
Untangling plan_knot(const MotionStep& step, pibt::Fleet& scratch, std::vector<Strand>& strands,
                     std::span<const int> obstacles, int effort);

/// Lets strands go on as the others clear their way, each at its own pace. True if any has reached a further stop.
/// With `care` they cut no corners, where two might wedge each other.
bool advance_knot(const Units& units, std::span<Strand> strands, bool care);

}  // namespace muster
