#pragma once

#include <span>
#include <vector>

#include "muster/motion/grid/tiles/crowd.hpp"

namespace muster::tiles {

/// Gives priority to units with somewhere to go, then the larger, the earlier order, and the deeper slot. A formation
/// thus settles from the inside out, and no unit has to pass one that it must not disturb.
class Priorities {
 public:
  /// Sets the ranks of `members`.
  void update(Crowd& crowd, std::span<const Mission> missions, std::span<const int> members);
  /// Whether a unit has come near a formation whose depths are yet to be measured.
  bool is_due(const Crowd& crowd, std::span<const Mission> missions) const;
  /// The members, highest priority first.
  const std::vector<int>& units() const { return units_; }

 private:
  struct SlotDepths {
    std::shared_ptr<const TerrainView> view;
    std::int64_t serial = 0;
    std::vector<std::pair<int, int>> by_node;  ///< Node index and depth, sorted.
  };
  void find_depths(const Crowd& crowd, const Mission& mission, std::span<const int> units, SlotDepths& known);

  std::vector<SlotDepths> known_;  ///< By mission.
  std::vector<int> depths_;        ///< By unit.
  std::vector<int> far_off_;
  std::vector<int> units_;
};

}  // namespace muster::tiles
