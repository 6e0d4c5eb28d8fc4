#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "muster/orders/march_figures.hpp"
#include "muster/orders/roster.hpp"

namespace muster {

/// What an order needs of a formation that keeps its shape on the way. The folder `marching` supplies it.
class March {
 public:
  virtual ~March() = default;

  /// Moves the anchor and steers the units, for one tick. True if the formation broke.
  virtual bool steer(const Roster& roster, int roster_revision, bool paused) = 0;
  /// Forms up again where it is.
  virtual void regroup() = 0;
  /// Whether, since the last call, it has come to where the units should take new slots: those of a new march if it is
  /// still under way, and otherwise those at the goal.
  virtual bool take_call_for_slots() = 0;
  /// Adds this tick to the run's figures.
  virtual void measure(MarchFigures& figures) const = 0;

  virtual Pose frame() const = 0;
  virtual bool under_way() const = 0;
  /// Whether the units travel with the anchor, in shape or gathering.
  virtual bool moving() const = 0;
  virtual bool in_shape() const = 0;
  virtual std::size_t waypoints_passed() const = 0;
  virtual std::optional<int> leader() const = 0;
};

struct MarchRequest {
  const ParsedOrder& order;  ///< Outlives the march.
  const Roster& roster;      ///< Has units.
  std::span<const int> units;
  std::span<const Pose> stops;  ///< The waypoints left, then the goal.
  std::optional<Pose> from;     ///< To take over from a formation that stands there.
  bool keeps_slots = false;     ///< Whether the units go on in the slots that they have.
};

using StartMarch = std::function<std::unique_ptr<March>(const MarchRequest&)>;

}  // namespace muster
