#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "muster/formation/fitting_ground.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/units/units.hpp"

namespace muster {

/// Finds where units go when the cells under them close, in one tick. The views must outlive it.
class RefugeFinder {
 public:
  explicit RefugeFinder(const Units& units);

  /// The nearest spot that lasts, on the right side of the new walls and, if there is one close by, clear of the crowd.
  /// The right side is that of the unit's slot, with no long way round; or else one that is no sealed pocket.
  std::optional<Vec2> find(int unit, const TerrainView& now, const TerrainView& coming);

 private:
  /// False, with all of `nodes` kept, if none leads to its slot.
  bool keep_those_towards_slot(int unit, const TerrainView& coming, std::vector<Cell>& nodes);

  const Units& units_;
  DiscSet crowd_{1.5};                               ///< Where units stand, their slots, and the refuges found.
  std::map<std::pair<int, int>, GoalFlood> floods_;  ///< From a slot, by its mission and region.
};

}  // namespace muster
