#pragma once

#include <span>
#include <vector>

#include "muster/motion/grid/pibt/rescue.hpp"
#include "muster/units/movement_model.hpp"

namespace muster::pibt {

/// Gets units onto the nodes, takes them off when their step is no longer safe, and marks the ground of outsiders.
/// It lasts for a tick.
class Footings {
 public:
  Footings(const MotionStep& step, Fleet& fleet, Rescues& rescues, std::span<const int> members,
           std::span<const int> outsiders)
      : step_(step), fleet_(fleet), rescues_(rescues), members_(members), outsiders_(outsiders) {}

  /// After a revision: makes room for new units, and lets go of the `others`.
  void enrol(std::span<const int> others);
  /// Follows changes of terrain and position.
  void update();
  /// Moves the units that are off the nodes.
  void enter();

 private:
  void check(int unit);
  void stop(int unit);
  bool land(int unit, int node);
  void find_entries();

  const MotionStep& step_;
  Fleet& fleet_;
  Rescues& rescues_;
  std::span<const int> members_;
  std::span<const int> outsiders_;
  bool newcomers_ = false;  ///< Whether a unit has appeared, or stopped, where steps under way may run into it.
};

}  // namespace muster::pibt
