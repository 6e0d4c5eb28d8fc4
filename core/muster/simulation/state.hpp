#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "muster/base/angles.hpp"
#include "muster/base/counters.hpp"
#include "muster/squads/plan.hpp"
#include "muster/units/movement_model.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// The unit numbers from `begin` to before `end`.
struct UnitRange {
  std::size_t begin;
  std::size_t end;
};

/// Everything that observers may read.
struct State {
  static constexpr std::size_t kPlansKept = 512;  ///< At least, however long a game lasts.

  int tick = 0;  ///< Steps taken.
  std::int64_t revision = 0;
  Grid map;
  Units units;
  std::vector<double> facing;  ///< Of each unit as it stands, in degrees: the orientation of its slot.
  std::vector<double> health;
  std::vector<Mission> missions;  ///< Those in use, and places to be used again.
  std::vector<Plan> plans;
  std::vector<TerrainChange> terrain_changes;
  std::vector<std::string> warnings;
  /// Once a game has changed the run, only the latest plans, terrain changes and warnings are kept. These many were
  /// dropped from the front.
  std::size_t plans_forgotten = 0;
  std::size_t terrain_changes_forgotten = 0;
  Counters tally;
  MarchFigures march;
  /// If given, the other units were gone for good before this tick, and observers may pass over them.
  std::optional<std::vector<UnitRange>> in_play;

  /// Calls `visit(begin, end)` for the units in play.
  template <class Visit>
  void for_ranges(const Visit& visit) const {
    if (!in_play) return visit(std::size_t{0}, units.size());
    for (const UnitRange& range : *in_play) visit(range.begin, range.end);
  }
  template <class Visit>
  void for_units(const Visit& visit) const {
    for_ranges([&](std::size_t begin, std::size_t end) {
      for (std::size_t unit = begin; unit < end; ++unit) visit(static_cast<int>(unit));
    });
  }

  /// For an observer that looks after every step: how many there have been, and those that came after so many.
  std::size_t plans_made() const { return plans_forgotten + plans.size(); }
  std::size_t terrain_changes_made() const { return terrain_changes_forgotten + terrain_changes.size(); }
  std::span<const Plan> plans_after(std::size_t seen) const {
    return std::span(plans).last(std::min(plans.size(), plans_made() - seen));
  }
  std::span<const TerrainChange> terrain_changes_after(std::size_t seen) const {
    return std::span(terrain_changes).last(std::min(terrain_changes.size(), terrain_changes_made() - seen));
  }

  /// Where a unit looks, in degrees: along its way while it moves.
  double heading(std::size_t unit) const {
    return units.velocity[unit] == Vec2{} ? facing[unit] : degrees_of(units.velocity[unit]);
  }
};

/// Whether any of its models lets units ignore each other.
inline bool passes_through_units(const State& state) {
  return std::ranges::any_of(state.missions, [](const Mission& mission) {
    return mission.model != nullptr && mission.model->passes_through_units;
  });
}

}  // namespace muster
