#pragma once

#include <optional>
#include <span>
#include <utility>

#include "muster/marching/moving_slots.hpp"
#include "muster/orders/march.hpp"

namespace muster {

/// Takes a formation to its goal in shape, by steering its units. It sets out at once and gathers on the way. Where it
/// has no room it breaks, and rallies at the next place that has. The last stretch is left to the units, whose slots
/// are those at the goal throughout.
class Marching : public March {
 public:
  Marching(const MarchRequest& request, Army& army, const Missions& missions, Terrain& terrain, const Clock& clock,
           Counters& counters);

  bool steer(const Roster& roster, int roster_revision, bool paused) override;
  void regroup() override;
  bool take_call_for_slots() override { return std::exchange(calls_for_slots_, false); }
  void measure(MarchFigures& figures) const override;

  Pose frame() const override { return anchor_.pose; }
  bool under_way() const final { return phase_ == Phase::rallying || moving(); }
  bool moving() const final { return phase_ == Phase::gathering || phase_ == Phase::marching; }
  bool in_shape() const override { return phase_ == Phase::marching; }
  std::size_t waypoints_passed() const override;
  std::optional<int> leader() const override;

 private:
  enum class Phase : std::uint8_t { rallying, gathering, marching, finishing, holding };

  const MarchConfig& config() const { return tactics_.march; }
  bool follows_leader() const { return tactics_.march_mode == MarchMode::fixed; }
  double turn_to(double facing) const;
  void set_out(const MarchRequest& request);
  void enter(Phase phase, double along);
  void rally_beyond(double along);
  void leave_to_units();
  void enrol(const Roster& roster, int roster_revision);
  void form_up();
  bool meet_what_lies_ahead();
  void advance(const Roster& roster);
  double turn();
  double next_step(double pace) const;
  double moderated(double step) const;
  void finish();
  void hold();

  const ParsedTactics& tactics_;
  const Army& army_;
  Terrain& terrain_;
  const Clock& clock_;
  double spacing_;
  double formed_within_;
  double extent_;
  MarchCourse course_;  ///< A change of terrain starts a new march.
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
