#pragma once

#include <span>
#include <vector>

#include "muster/orders/command.hpp"
#include "muster/units/army.hpp"

namespace muster {

/// The units that a group cannot count on to make way: those that hold their ground, those that are far slower than
/// its own, and enemies that stand still. A snapshot of one tick.
class Unyielding {
 public:
  /// `leaving` tells of each unit whether it is about to get a slot.
  Unyielding(const Army& army, const std::vector<bool>& leaving);

  bool none() const { return candidates_.empty(); }
  /// Bars their cells to the command's routes. True if those are not as they were.
  bool bar(Command& command, const Groups& groups, Terrain& terrain) const;

 private:
  /// The cells within `area` where one of `movers`, in rising order, would touch such a unit. Sorted, and with no
  /// diagonal way between two of them.
  std::vector<Cell> cells_barred_to(std::span<const int> movers, const CellBox& area) const;

  bool stands_still(int unit) const;
  Vec2 place_when_met(int unit, std::span<const int> movers) const;

  const Army& army_;
  std::vector<int> candidates_;  ///< Those that may be in the way of some group.
};

/// The cells that formations with `march.keep_out` keep others out of.
Terrain::Footprints footprints_of(std::span<const Command> commands, const Units& units, const Grid& map);

}  // namespace muster
