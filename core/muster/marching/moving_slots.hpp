#pragma once

#include <vector>

#include "muster/base/clock.hpp"
#include "muster/marching/anchor_route.hpp"
#include "muster/orders/roster.hpp"

namespace muster {

/// The occupied slots of a formation on the move, squads within squads flattened into one frame.
class MovingSlots {
 public:
  struct Member : Marcher {
    Vec2 place;                         ///< Where its slot is now.
    Vec2 velocity;                      ///< Of the slot.
    Vec2 last_slot;                     ///< At the goal.
    std::optional<Vec2> clear_at = {};  ///< Where the slot was last found clear of obstacles.
  };

  MovingSlots(const ParsedOrder& order, Army& army, const Missions& missions, const Clock& clock)
      : order_(order), army_(army), missions_(missions), clock_(clock) {}

  /// Takes the roster's marchers.
  void enrol(const Roster& roster);
  const std::vector<Member>& members() const { return members_; }
  /// The member in front, nearest the middle. There must be one.
  const Member& leader() const { return members_[leader_]; }
  double slowest_speed() const { return slowest_; }
  /// The turn, in degrees a second, at which the first member reaches its top speed.
  double fastest_turn() const { return fastest_turn_; }

  /// Moves the slots to a formation at `frame`, closed up to `width` of its own.
  void move_to(Pose frame, double width);
  /// Puts them there at rest, fitted to the terrain.
  void stand_at(Pose frame, double width, const TerrainView& view, double spacing);
  /// Makes the spots where the members have come to rest their offsets from `frame`. They stop a little short of
  /// their slots, and that must not count as a pull on the anchor.
  void settle(Pose frame);
  /// Keeps those offsets for the living. False if a slot at the goal has moved, so that they no longer hold.
  bool drop_the_lost();
  /// Lets each squad of a larger formation shift sideways, as a whole, round what lies in its way.
  void steer_squads(const Roster& roster, Pose frame, double width, const TerrainView& view);
  /// Shifts all slots by as much as the leader is off its own, which it alone keeps.
  void gather_round_leader();
  void halt();

  /// Steers every member to its slot; with a `route`, to the nearest spot beside it that is clear.
  void steer(Pose frame, const AnchorRoute* route);

  /// Where the members put the anchor: their centre of mass, plus `ahead` seconds of their mean velocity. With
  /// `corrected`, less the drift: the mean of the occupied slots, taken from `frame`.
  Vec2 implied_position(Pose frame, double ahead, bool corrected) const;
  /// The same for its facing, by circular means.
  double implied_facing(Pose frame, bool corrected) const;
  /// Root mean square distance from the slots.
  double error() const;
  double worst_error() const;
  double mean_speed() const;

 private:
  Vec2 slot_of(const Member& member) const;
  std::vector<Vec2> places_at(Pose frame, double width) const;

  const ParsedOrder& order_;
  Army& army_;
  const Missions& missions_;
  const Clock& clock_;
  std::vector<Member> members_;
  std::vector<double> sidesteps_;  ///< Of each squad, to the right.
  std::size_t leader_ = 0;
  Vec2 leader_shift_;
  double slowest_ = 0;
  double fastest_turn_ = 0;
};

}  // namespace muster
