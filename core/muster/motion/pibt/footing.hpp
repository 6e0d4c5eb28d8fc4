#pragma once

#include <span>
#include <vector>

#include "muster/motion/movement_model.hpp"
#include "muster/motion/pibt/rescue.hpp"

namespace muster::pibt {

/// Gets units onto the nodes, takes them off when their step is no longer safe, and marks the ground of strangers.
class Footings {
 public:
  Footings(Fleet& fleet, Rescues& rescues) : fleet_(fleet), rescues_(rescues) {}

  /// Follows changes of membership, terrain and position.
  void update(const MotionStep& step, std::span<const int> members);
  /// Moves the units that are off the nodes.
  void enter(const MotionStep& step, std::span<const int> members);

 private:
  void enrol(const MotionStep& step, std::span<const int> members);
  std::shared_ptr<const Ground> ground_for(const Mission& mission);
  void check(const MotionStep& step, int unit);
  void stop(const Units& units, int unit);
  bool land(int unit, int node);
  void find_entries(const Units& units, std::span<const int> members);

  Fleet& fleet_;
  Rescues& rescues_;
  std::vector<std::shared_ptr<const Ground>> grounds_;
  std::vector<int> outsiders_;
  std::vector<int> entrants_;
  bool newcomers_ = false;  ///< Whether a unit has appeared, or stopped, where steps under way may run into it.
  std::int64_t revision_ = -1;
};

}  // namespace muster::pibt
