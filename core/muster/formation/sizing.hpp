#pragma once

#include <span>
#include <vector>

#include "muster/formation/shapes.hpp"

// `"sizing": "own"`. A slot's room is the radius of the largest unit that it is made for.
namespace muster {

/// The room that a unit of each radius gets. Units that fit `spacing` and the same gaps share their slots.
std::vector<double> rooms_for(std::span<const double> radii, double spacing);

/// Members that need more room than the smallest.
struct LargeMembers {
  double room = 0;
  int count = 0;
  std::vector<double> role_costs;  ///< Of each slot to them.
};

/// The room of each slot. Large members get slots that suit their roles: the roomiest where the config lists the
/// slots, and otherwise side by side near the middle, where they widen the fewest ranks and files.
std::vector<double> share_out_slots(const Layout& layout, const Shape& shape, double least_room,
                                    std::vector<LargeMembers> large);

/// Widens the rank and the file of each slot to its room, as a table does for a large entry. No two slots come nearer,
/// and ranks and files stay straight. Listed slots stay as they are.
void widen_for_rooms(Layout& layout, const Shape& shape, std::span<const double> rooms);

}  // namespace muster
