#include "muster/metrics/referee.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>
#include <utility>

namespace muster {
namespace {

// Room for a log's rounded positions and uneven frames.
constexpr double kSpeedAllowance = 1.05;
constexpr double kLeadAllowed = 0.05;

bool crosses_wall(const TerrainView& view, Vec2 from, Vec2 to) {
  constexpr double kCore = 0.01;  // So that no unit slips between two cells that touch at a corner.
  const Cell step = {cell_of(to).x - cell_of(from).x, cell_of(to).y - cell_of(from).y};
  if (view.solid(cell_of(from))) return false;  // It is on its way out.
  if (std::abs(step.x) + std::abs(step.y) == 1) return view.solid(cell_of(to));
  return !view.in_sight(from, to, kCore);
}

}  // namespace

double boost_under(const Mission& mission) {
  return group_speed_mode(mission.movement) == GroupSpeedMode::slowest_boost ? mission.movement.straggler_boost : 1;
}

void Referee::judge_step(const State& state, int unit, double seconds, bool walls_moved) {
  Watched& watched = watched_[unit];
  const Vec2 to = state.units.position[unit];
  const Vec2 from = std::exchange(watched.position, to);
  if (!std::isfinite(length_squared(to - from))) return;  // It has no cell, and the run will fail.
  const double reach = watched.top_speed * seconds;
  const double allowed = kSpeedAllowance * speed_slack_ * reach;
  if (watched.lead > 0 || length_squared(to - from) > square(allowed)) {
    watched.lead = std::max(0.0, watched.lead + distance(from, to) - allowed);
    if (watched.lead > kLeadAllowed) {
      violations_.add({state.tick, unit, Violation::too_fast});
      watched.lead = 0;
    }
  }
  watched.room = walls_moved ? 0 : watched.room - std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  const TerrainView* view = state.missions[state.units.mission[unit]].view.get();
  if (watched.room > 0 || walls_moved || view == nullptr) return;
  watched.room = view->free_margin(cell_of(to));
  if (cell_of(from) != cell_of(to) && went_straight(to - from, reach) && crosses_wall(*view, from, to))
    violations_.add({state.tick, unit, Violation::through_wall});
}

void Referee::observe(const State& state, double seconds) {
  const Units& units = state.units;
  const bool walls_moved =
      std::exchange(terrain_changes_, state.terrain_changes_made()) != state.terrain_changes_made();
  const bool revised = std::exchange(revision_, state.revision) != state.revision || watched_.size() != units.size();
  watched_.resize(units.size());
  std::vector<double> boosts;
  for (std::size_t mission = 0; revised && mission < state.missions.size(); ++mission)
    boosts.push_back(boost_under(state.missions[mission]));
  state.for_units([&](int unit) {
    Watched& watched = watched_[unit];
    const bool was_there = watched.top_speed >= 0;
    if (revised) {
      watched.room = 0;
      watched.top_speed =
          units.alive[unit] ? std::max(watched.top_speed, units.speed[unit] * boosts[units.mission[unit]]) : -1;
    }
    if (was_there && watched.top_speed >= 0) {
      judge_step(state, unit, seconds, walls_moved);
    } else {
      watched.position = units.position[unit];
    }
  });
}

std::string violations_in_words(std::span<const Violation> violations,
                                const std::function<std::string(int)>& name_of_unit) {
  std::string text;
  for (const auto& [tick, unit, kind, other] : violations) {
    text += fmt::format("{}unit {} {} at tick {}", text.empty() ? "the first violations: " : "; ", name_of_unit(unit),
                        kind == Violation::through_wall ? "passes through a wall"
                        : kind == Violation::too_fast   ? "exceeds its top speed"
                                                        : "passes through unit " + name_of_unit(other),
                        tick);
  }
  return text;
}

}  // namespace muster
