#pragma once

#include "muster/motion/grid/tiles/planner.hpp"
#include "muster/motion/grid/tiles/route.hpp"
#include "muster/motion/grid/tiles/shove.hpp"

namespace muster::tiles {

/// What a unit at a node does next.
class Rules {
 public:
  Rules(const MotionStep& step, Crowd& crowd, Planner& planner, Shover& shover)
      : step_(step), crowd_(crowd), planner_(planner), shover_(shover) {}

  /// Begins a step, or leaves the unit waiting or at rest.
  void decide(int unit);

 private:
  const Mission& mission_of(const Walker& walker) const { return step_.missions[walker.mission]; }
  bool gives_way(Walker& walker) const;
  bool take_free_step(int unit, const Onward& onward, int choices);
  /// Returns whether another unit is in the way.
  bool note_conflict(int unit, int step);
  bool leads_on(int unit, int step) const;
  bool keeps_out(int unit, int step) const;
  Conflict classify(int unit, const Reservation& wanted, int other) const;
  bool leads_deadlock(int unit) const;
  bool goal_is_taken(int unit, int step) const;
  void follow_route(int unit);
  void leave_corridor(int unit);
  void return_to_post(int unit);
  void pass_obstacle(int unit);
  void pass_standing(int unit);
  void force_way(int unit, int step);

  const MotionStep& step_;
  Crowd& crowd_;
  Planner& planner_;
  Shover& shover_;
};

/// Under `"reassign": "swap"`, a unit that is held up exchanges slots with its blocker if that lowers the sum of their
/// squared walking distances. Both take up their new slots in the next tick.
bool exchange_slots(const MotionStep& step, Crowd& crowd, Planner& planner, int unit);

}  // namespace muster::tiles
