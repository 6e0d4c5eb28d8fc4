#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/motion/missions.hpp"
#include "muster/navigation/path_finder.hpp"

namespace muster {

/// Each model has its own rules for giving way, and cannot apply them to a unit of another. But all follow steering
/// targets. So a unit that gets nowhere has the units of other models on its way wait in lay-bys while it passes.
class Standoffs {
 public:
  Standoffs(Army& army, const Missions& missions, const Clock& clock, MotionCounters& counters)
      : army_(army), missions_(missions), clock_(clock), counters_(counters) {}

  /// Once a tick, after orders and combat have steered. Groups that are `fighting` neither ask for way nor give it.
  void settle(std::span<const std::uint8_t> fighting);
  bool busy() const { return !standoffs_.empty(); }

 private:
  /// Where a unit was when it last moved on.
  struct Mark {
    Vec2 position;
    int tick = 0;
  };
  struct Yielder {
    int unit;
    Vec2 from;
    Vec2 lay_by;
  };
  struct Standoff {
    int passer;
    std::vector<Yielder> yielders;
    int passed_at;  ///< A tick.
    int ends_at;    ///< Those without a slot are led back until this one.
  };

  const MovementConfig& movement_of(int unit) const { return missions_.all()[army_.units().mission[unit]].movement; }
  bool has_several_models() const;
  void look_for_stalls(std::span<const std::uint8_t> fighting);
  /// The first stretch of the way to its slot, from where it stands.
  std::vector<Vec2> way_of(int unit);
  std::optional<Standoff> clear_way(int passer, std::span<const std::uint8_t> fighting);

  Army& army_;
  const Missions& missions_;
  const Clock& clock_;
  MotionCounters& counters_;
  PathFinder finder_;
  std::vector<Mark> marks_;
  std::vector<Standoff> standoffs_;
};

}  // namespace muster
