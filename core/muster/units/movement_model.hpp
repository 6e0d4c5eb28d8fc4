#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "muster/base/catalogue.hpp"
#include "muster/base/counters.hpp"
#include "muster/base/executor.hpp"
#include "muster/units/units.hpp"

namespace muster {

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
  /// A model on nodes makes the exchanges that `Mission::swaps_slots` allows: it swaps `units.slot`, and lists the
  /// pair here.
  std::vector<std::pair<int, int>>* slot_swaps = nullptr;
};

class MovementModel {
 public:
  virtual ~MovementModel() = default;
  /// Writes the position and velocity of `members`: the living units that use this model, in rising order.
  /// Aircraft have a model of their own, to which all other units are ghosts, and the other way round.
  virtual void move(const MotionStep& step, std::span<const int> members) = 0;
  /// For a copy of the simulation: a model that goes on as this one would. Without one, copying is refused.
  virtual std::unique_ptr<MovementModel> clone() const { return nullptr; }
};

/// A unit no faster than this, in cells a second, stands for a building or a gun, and no model refuses it.
constexpr double kFixtureSpeed = 0.01;

/// A value of `movement.model`.
struct MovementMethod {
  std::string name;
  std::string help;
  std::function<std::unique_ptr<MovementModel>()> make;  ///< Called when first needed, and again for aircraft.
  bool on_nodes = false;  ///< Whether units step from cell to cell, so that each slot needs a node of its own.
  std::vector<Parameter> parameters = {};
  /// What it cannot take is refused when a scenario or an order is checked.
  double largest_radius = std::numeric_limits<double>::infinity();  ///< Of a unit that is no ghost.
  bool has_inertia = true;            ///< Whether it honours `acceleration` and `turn_rate`.
  bool passes_through_units = false;  ///< Whether its units ignore others, so that nobody waits for them to make way.
  /// Whether these settings ask for the bare model, whose knots are then left alone.
  bool (*is_bare)(const MovementConfig&) = nullptr;
};

const Catalogue<MovementMethod>& built_in_models();

}  // namespace muster
