#pragma once

#include <optional>
#include <span>
#include <utility>

#include "muster/marching/moving_slots.hpp"

namespace muster {

/// Takes a formation to its goal in shape, by leading its units. Where it has no room it breaks, and forms again at
/// the next place that has. The last stretch is left to the units, whose slots are those at the goal throughout.
class Marching {
 public:
  /// `stops` are the waypoints left, then the goal. With `from`, it takes over from a formation that stands there.
  Marching(Context& context, int order, const Roster& roster, std::span<const Pose> stops, std::optional<Pose> from);

  /// Moves the anchor and leads the units, for one tick. True if the formation broke.
  bool steer(const Roster& roster, int roster_revision, bool paused);
  /// Forms up again where it is.
  void regroup();
  /// Marches on without forming up first, if there is room: the units are in shape already.
  void carry_on();
  /// Adds this tick to the run's figures.
  void measure() const;

  Pose frame() const { return frame_; }
  bool under_way() const { return phase_ == Phase::forming || phase_ == Phase::marching; }
  bool in_shape() const { return phase_ == Phase::marching; }
  std::size_t waypoints_passed() const;
  std::optional<int> leader() const;

 private:
  enum class Phase : std::uint8_t { forming, marching, finishing, holding };

  const MarchConfig& config() const { return order_->tactics.march; }
  void rally_at(std::optional<double> along);
  void form_up();
  bool advance(const Roster& roster);
  double turn();
  double close_up();
  double allowed_step(double step) const;
  void finish();
  void hold();

  Context* context_;
  const Order* order_;
  /// For a unit that fits only where every member does. A change of terrain starts a new march.
  std::shared_ptr<const TerrainView> view_;
  double spacing_;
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

/// Whether units no farther than this from their slots stand in formation.
bool counts_as_formed(const Context& context, const Roster& roster, double worst_error);

}  // namespace muster
