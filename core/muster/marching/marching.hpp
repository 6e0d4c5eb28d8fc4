#pragma once

#include <optional>
#include <span>
#include <utility>

#include "muster/base/counters.hpp"
#include "muster/marching/moving_slots.hpp"
#include "muster/squads/roster.hpp"

namespace muster {

/// Takes a formation to its goal in shape, by steering its units. It sets out at once and gathers on the way. Where it
/// has no room it breaks, and rallies at the next place that has. The last stretch is left to the units, whose slots
/// are those at the goal throughout.
class Marching {
 public:
  Marching(const MarchStep& now, const MarchRequest& request, Counters& counters);

  /// Moves the anchor and steers the units, for one tick. True if the formation broke.
  bool steer(const MarchStep& now, const Roster& roster, int roster_revision, bool paused);
  /// Forms up again where it is.
  void regroup();
  /// Whether, since the last call, it has come to where the units should take new slots: those of a new march if it is
  /// still under way, and otherwise those at the goal.
  bool take_call_for_slots() { return std::exchange(calls_for_slots_, false); }
  /// Adds this tick to the run's figures.
  void measure(const MarchStep& now, MarchFigures& figures) const;

  Pose frame() const { return anchor_.pose; }
  bool under_way() const { return phase_ == Phase::rallying || moving(); }
  /// Whether the units travel with the anchor, in shape or gathering.
  bool moving() const { return phase_ == Phase::gathering || phase_ == Phase::marching; }
  bool in_shape() const { return phase_ == Phase::marching; }
  std::size_t waypoints_passed() const;
  std::optional<int> leader() const;

 private:
  enum class Phase : std::uint8_t { rallying, gathering, marching, finishing, holding };

  const MarchConfig& config() const { return order_->tactics.march; }
  bool follows_leader() const { return order_->tactics.march_mode == MarchMode::fixed; }
  double turn_to(double facing) const;
  void set_out(const MarchRequest& request);
  void enter(Phase phase, double along);
  void rally_beyond(double along);
  void leave_to_units();
  void enrol(const MarchStep& now, const Roster& roster, int roster_revision);
  void form_up(const MarchStep& now);
  bool meet_what_lies_ahead();
  void advance(const MarchStep& now, const Roster& roster);
  double turn(const MarchStep& now);
  double next_step(const MarchStep& now, double pace) const;
  double moderated(const MarchStep& now, double step) const;
  void finish(const MarchStep& now);
  void hold(const MarchStep& now);

  std::shared_ptr<const ParsedOrder> order_;
  double spacing_;
  double formed_within_;
  double extent_;
  std::shared_ptr<const MarchCourse> course_;  ///< A change of terrain starts a new march.
  MovingSlots slots_;
  Pose goal_;
  Anchor anchor_;
  Phase phase_ = Phase::gathering;
  bool straight_ = true;
  bool has_marched_ = false;  ///< In shape, since it last formed up.
  bool calls_for_slots_ = false;
  bool at_last_waypoint_ = false;   ///< Of a route that ends at one.
  std::optional<double> deadline_;  ///< The tick at which forming up is given up; nothing before it begins.
  double least_error_ = 0;
  int improved_at_ = 0;
  std::pair<bool, std::int64_t> enrolled_at_ = {false, -1};
};

}  // namespace muster
