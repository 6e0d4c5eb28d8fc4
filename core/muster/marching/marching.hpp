#pragma once

#include <optional>
#include <span>
#include <utility>

#include "muster/marching/moving_slots.hpp"
#include "muster/orders/march.hpp"

namespace muster {

/// Takes a formation to its goal in shape, by steering its units. Where it has no room it breaks, and forms again at
/// the next place that has. The last stretch is left to the units, whose slots are those at the goal throughout.
class Marching : public March {
 public:
  Marching(const MarchRequest& request, Army& army, const Missions& missions, Terrain& terrain, const Clock& clock,
           Counters& counters);

  bool steer(const Roster& roster, int roster_revision, bool paused) override;
  void regroup() override;
  void carry_on() override;
  void measure(MarchFigures& figures) const override;

  Pose frame() const override { return frame_; }
  bool under_way() const final { return phase_ == Phase::forming || phase_ == Phase::marching; }
  bool in_shape() const override { return phase_ == Phase::marching; }
  std::size_t waypoints_passed() const override;
  std::optional<int> leader() const override;

 private:
  enum class Phase : std::uint8_t { forming, marching, finishing, holding };

  const MarchConfig& config() const { return tactics_.march; }
  bool follows_leader() const { return tactics_.march_mode == MarchMode::fixed; }
  void rally_at(std::optional<double> along);
  void form_up();
  bool advance(const Roster& roster);
  double turn();
  double close_up();
  double allowed_step(double step) const;
  void finish();
  void hold();

  const ParsedTactics& tactics_;
  const Army& army_;
  const Clock& clock_;
  /// For a unit that fits only where every member does. A change of terrain starts a new march.
  std::shared_ptr<const TerrainView> view_;
  double spacing_;
  double formed_within_;
  AnchorRoute route_;
  MovingSlots slots_;
  Pose goal_;
  Pose frame_;
  Phase phase_ = Phase::forming;
  double along_ = 0;
  double width_ = 1;
  bool straight_ = true;
  bool has_marched_ = false;  ///< Since it last formed up.
  bool rally_fitted_ = false;
  int quiet_ticks_ = 0;
  double deadline_ = 0;  ///< The tick at which forming up is given up.
  std::pair<bool, std::int64_t> enrolled_at_ = {false, -1};
};

}  // namespace muster
