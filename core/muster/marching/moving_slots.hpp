#pragma once

#include <optional>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/marching/course.hpp"
#include "muster/marching/files.hpp"

namespace muster {

struct Anchor {
  Pose pose;
  double along = 0;  ///< Its route.
};

/// What a march works on in one tick.
struct MarchStep {
  Army& army;
  const Missions& missions;
  Terrain& terrain;
  const Clock& clock;
};

/// The occupied slots of a formation on the move, squads within squads flattened into one frame.
class MovingSlots {
 public:
  struct Member : Marcher {
    Vec2 last_slot;      ///< At the goal.
    Vec2 place = {};     ///< Where its slot is now.
    Vec2 velocity = {};  ///< Of the slot.
    Pose rank = {};      ///< The point of the route that its slot keeps beside, and how the slots there face.
    Vec2 way = {};       ///< Which they go.
    /// For one that is ahead of the formation: where the anchor will be when its slot comes by. Till then the slot is
    /// there already.
    std::optional<double> joins_at = {};
    std::optional<Vec2> clear_at = {};  ///< Where the slot was last found clear of obstacles.
  };

  MovingSlots(std::shared_ptr<const ParsedOrder> order, std::shared_ptr<const MarchCourse> course)
      : order_(std::move(order)), course_(std::move(course)), road_(course_->road()) {}

  /// Takes the roster's marchers. Those that it had already stay where they are.
  void enrol(const MarchStep& now, const Roster& roster, const Anchor& anchor);
  /// So that nobody walks back to form up: for units more than `slack` ahead of their slots.
  void let_those_ahead_wait(const MarchStep& now, const Anchor& anchor, double slack);
  const std::vector<Member>& members() const { return members_; }
  /// The member in front, nearest the middle. There must be one.
  const Member& leader() const { return members_[leader_]; }

  /// Finds the next three, for the ground that the members are on.
  void gauge_speeds(const MarchStep& now);
  double slowest_speed() const { return slowest_; }
  /// The turn, in degrees a second, at which the first member reaches its top speed or its own rate of turn.
  double fastest_turn() const { return fastest_turn_; }
  /// The least acceleration.
  double weakest_brakes() const { return weakest_brakes_; }

  /// Puts every slot in its place, at rest.
  void put(const Anchor& anchor);
  /// Moves them for one tick, the anchor going at up to `pace`.
  void move_to(const MarchStep& now, const Anchor& anchor, double pace);
  /// The farthest that a slot has fallen behind its place, in a bend or a gap.
  double file_lag() const { return file_lag_; }
  /// Stops them, and fits them to the terrain round `centre`.
  void fit_to(const MarchStep& now, Vec2 centre);
  /// Makes the slots at the goal the members' offsets from `frame`, and leaves the road.
  void settle(const MarchStep& now, Pose frame);
  /// Turns the members as they stand in a formation at `frame`.
  void face(const MarchStep& now, Pose frame);
  /// Keeps those offsets for the living. False if a slot at the goal has moved, so that they no longer hold.
  bool drop_the_lost(const MarchStep& now);
  /// Lets each squad of a larger formation shift sideways, as a whole, round what lies in its way.
  void steer_squads(const MarchStep& now, const Roster& roster, Pose frame, const TerrainView& view);
  /// Shifts all slots by as much as the leader is off its own, which it alone keeps.
  void gather_round_leader(const MarchStep& now);
  void halt();

  /// Steers every member to its slot; with `round_obstacles`, to the nearest spot beside it that is clear. One that
  /// waits for the formation stays where it is if that is `near_enough`.
  void steer(const MarchStep& now, bool round_obstacles, double near_enough);

  /// How far ahead of its slot a member will be in `seconds`.
  double lead_of(const MarchStep& now, const Member& member, double seconds) const;
  /// The mean of that. Unless `corrected`, plus the drift: the mean of the occupied slots, taken from the anchor.
  double mean_lead(const MarchStep& now, const Anchor& anchor, double seconds, bool corrected) const;
  /// Where the members of a halted formation put the anchor. Those within the arrival radius of their slots count as
  /// in them.
  Vec2 implied_position(const MarchStep& now, Pose frame, bool corrected) const;
  /// The same for its facing, by circular means.
  double implied_facing(const MarchStep& now, Pose frame, bool corrected) const;
  /// Root mean square distance from the slots. Here and below, those that wait are left out.
  double error(const MarchStep& now) const;
  double worst_error(const MarchStep& now) const;
  double mean_speed(const MarchStep& now) const;

 private:
  double speed_of(const MarchStep& now, int unit) const;
  Vec2 slot_of(const Member& member) const;
  Vec2 offset_of(const Member& member) const;
  void turn_files(const Anchor& anchor);
  void put(std::size_t member, const Anchor& anchor, Stretch files);
  void follow_file(std::size_t member);
  void let_join(const Anchor& anchor);
  std::vector<Vec2> places() const;
  template <class Value>
  double mean_over_joined(const Value& value) const;

  std::shared_ptr<const ParsedOrder> order_;
  std::shared_ptr<const MarchCourse> course_;
  const Road* road_;  ///< Null while the formation is rigid.
  std::vector<Member> members_;
  std::vector<FileSlot> files_;    ///< Of each member, on a road.
  std::vector<double> sidesteps_;  ///< Of each squad, to the right.
  std::size_t leader_ = 0;
  Vec2 leader_shift_;
  double twist_ = 0;  ///< Degrees from the road's heading to the formation's facing.
  double file_lag_ = 0;
  double slowest_ = 0;
  double fastest_turn_ = 0;
  double weakest_brakes_ = 0;
};

}  // namespace muster
