#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "muster/base/catalogue.hpp"
#include "muster/base/counters.hpp"
#include "muster/base/executor.hpp"
#include "muster/motion/units.hpp"

namespace muster {

using MotionTally = MotionCounters;  ///< Its name in the first release.

/// What a movement model works on for one tick.
struct MotionStep {
  Units& units;
  std::span<const Mission> missions;
  const Executor& executor;
  MotionCounters& tally;
  int tick;  ///< Steps taken so far.
  double dt;
  double arrival_radius;
  /// Changes whenever a unit is added or removed, or a slot, a mission or the terrain changes; not for steering
  /// targets. A model then compares each unit with what it remembers.
  std::int64_t revision;
  /// Has the true weights, for `terrain_slows`. Those of a mission's view also count ground that its units avoid.
  const Grid* map = nullptr;
};

class MovementModel {
 public:
  virtual ~MovementModel() = default;
  /// Writes the position and velocity of `members`: the living units that use this model, in rising order.
  virtual void move(const MotionStep& step, std::span<const int> members) = 0;
};

/// A value of `movement.model`.
struct MovementMethod {
  std::string name;
  std::string help;
  std::function<std::unique_ptr<MovementModel>()> make;  ///< Called once a simulation, when first needed.
  bool on_nodes = false;  ///< Whether units step from cell to cell, so that each slot needs a node of its own.
  std::vector<Parameter> parameters = {};
};

const Catalogue<MovementMethod>& built_in_models();

}  // namespace muster
