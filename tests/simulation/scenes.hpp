#pragma once

#include <algorithm>
#include <limits>

#include "muster/io/scenario/scenario_file.hpp"
#include "muster/simulation/simulation.hpp"
#include "muster/world/terrain_view.hpp"
#include "support/catch.hpp"

namespace muster::test {

/// A scenario from the keys of a file, without its outer braces.
inline Scenario scene(const std::string& keys) {
  MapLibrary maps;
  return read_scenario(scenario_from_text("{" + keys + "}", "test"), {}, maps).scenario;
}

inline Scenario bundled(const std::string& name) {
  MapLibrary maps;
  return read_scenario(open_scenario("scenarios/" + name + ".json"), {}, maps).scenario;
}

/// Runs to the end, calling `watch(state)` after every step. No unit may ever enter a wall or outrun itself.
template <class Watch>
State play_out(const Scenario& scenario, const Watch& watch, Execution execution = {}) {
  Simulation simulation(scenario, execution);
  const Units& units = simulation.state().units;
  while (!simulation.finished()) {
    const std::vector<Vec2> before = units.position;
    simulation.step();
    for (std::size_t unit = 0; unit < before.size(); ++unit) {
      const double radius = units.radius[unit];
      const TerrainView& view = *simulation.state().missions[units.mission[unit]].view;
      if (units.alive[unit] && view.wall_distance(units.position[unit], radius) < 0.99 * radius) FAIL("in a wall");
      if (distance(before[unit], units.position[unit]) > 1.5 * units.speed[unit] * scenario.dt) FAIL("too fast");
    }
    watch(simulation.state());
  }
  return simulation.state();
}

inline State play_out(const Scenario& scenario) {
  return play_out(scenario, [](const State&) {});
}

inline int arrived(const State& state) {
  int count = 0;
  for (std::size_t unit = 0; unit < state.units.size(); ++unit) count += state.units.arrived(unit, 0.2) ? 1 : 0;
  return count;
}

inline int living(const State& state) { return static_cast<int>(std::ranges::count(state.units.alive, 1)); }

inline bool warned(const State& state, const std::string& part) {
  return std::ranges::any_of(state.warnings, [&](const std::string& warning) { return mentions(warning, part); });
}

/// The narrowest gap between the living units' discs, were they at `centres`.
inline double narrowest_gap(const Units& units, const std::vector<Vec2>& centres) {
  double gap = std::numeric_limits<double>::infinity();
  for (std::size_t a = 0; a < units.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (!units.alive[a] || !units.alive[b]) continue;
      gap = std::min(gap, distance(centres[a], centres[b]) - units.radius[a] - units.radius[b]);
    }
  }
  return gap;
}

inline Vec2 centre_of_group(const State& state, int group) {
  Vec2 sum;
  int count = 0;
  for (std::size_t unit = 0; unit < state.units.size(); ++unit) {
    if (!state.units.alive[unit] || state.units.group[unit] != group) continue;
    sum += state.units.position[unit];
    ++count;
  }
  return sum / count;
}

}  // namespace muster::test
