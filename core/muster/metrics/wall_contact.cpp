#include "muster/metrics/wall_contact.hpp"

#include <algorithm>
#include <limits>

namespace muster {
namespace {

/// How far beyond its disc a unit near a wall looks. Farther would take more cells; nearer, more looks.
constexpr double kWallLookout = 0.6;
/// Keeps a unit that rests against a wall from being measured at every tick.
constexpr double kLeastWallLeash = 1e-12;

}  // namespace

void WallObserver::observe(const State& state, const Executor& executor) {
  const Units& units = state.units;
  if (state.terrain_changes_made() != terrain_changes_) leashes_.resize(0);
  terrain_changes_ = state.terrain_changes_made();
  leashes_.resize(units.size());
  deepest_.resize(units.size());
  leashes_.for_strays(state, executor, [&](int unit) {
    const Vec2 position = units.position[unit];
    if (!units.alive[unit]) return leashes_.tie(unit, position, std::numeric_limits<double>::infinity());
    const TerrainView& view = *state.missions[units.mission[unit]].view;
    const double radius = units.radius[unit];
    double room = view.free_margin(cell_of(position));
    if (room < radius + kWallLookout) {
      room = view.wall_distance(position, radius + kWallLookout);
      if (room < radius) deepest_[unit] = std::max(deepest_[unit], 1 - room / radius);
    }
    leashes_.tie(unit, position, std::max(room - radius, kLeastWallLeash));
  });
}

double WallObserver::deepest() const { return deepest_.empty() ? 0 : std::ranges::max(deepest_); }

}  // namespace muster
