#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "muster/motion/models.hpp"
#include "muster/units/missions.hpp"

namespace muster::test {

/// Drives a model on nodes alone, "tiles" unless told otherwise, and watches what must hold after every tick.
struct TilesArena {
  explicit TilesArena(Grid map) : grid(std::move(map)) {}

  /// A unit of that order, on the node of one cell and bound for that of another.
  int add(Cell start, Cell goal, int order = 0, double radius = 0.35, double speed = 3) {
    const auto view = terrain.view({Locomotion::land, radius});
    const int unit = units.add(view->node_position(start), radius, speed);
    units.has_slot[unit] = 1;
    units.slot[unit] = view->node_position(goal);
    units.group[unit] = order;
    units.mission[unit] = MissionBook::kNone;
    return unit;
  }

  /// Makes the missions anew, as is needed after any change to the map or the units.
  void give_orders() {
    terrain = Terrain(grid);
    std::vector<Clearance> clearances;
    std::map<int, std::vector<int>> by_order;
    members.clear();
    for (int unit = 0; unit < static_cast<int>(units.size()); ++unit) {
      const Clearance clearance = {Locomotion::land, units.radius[unit]};
      if (std::ranges::count(clearances, clearance) == 0) clearances.push_back(clearance);
      units.type[unit] = static_cast<int>(std::ranges::find(clearances, clearance) - clearances.begin());
      if (!units.alive[unit]) continue;
      by_order[units.group[unit]].push_back(unit);
      if (!outsiders.contains(unit)) members.push_back(unit);
    }
    std::vector<double> unused;
    Warnings warnings;
    Army army({units, unused, unused, revision}, {}, clearances, 0.2);
    for (const auto& [order, party] : by_order) {
      Mission mission = {{}, {}, navigation, movement, {}, 0, order};
      mission.navigator = &built_in_navigators().named(navigation.method);
      mission.model = &built_in_models().named(movement.model);
      mission.swaps_slots = swaps_slots;
      for (const int unit : party) mission.goal += units.slot[unit] / static_cast<double>(party.size());
      for (const int unit : party)
        mission.formation_radius = std::max(mission.formation_radius, distance(units.slot[unit], mission.goal));
      Missions(missions, book, army, terrain, warnings).give(party, mission);
    }
  }

  void step() {
    if (missions.empty()) give_orders();
    const std::vector<Vec2> before = units.position;
    model->move({units, missions, executor, tally, tick++, dt, 0.2, revision, &grid, &swaps}, members);
    for (const int unit : members) {
      const Vec2 position = units.position[unit];
      const double radius = units.radius[unit];
      travelled += distance(before[unit], position);
      faults += distance(before[unit], position) > units.speed[unit] * dt + 1e-6;
      faults += missions[units.mission[unit]].view->wall_distance(position, radius) < radius - 1e-5;
      for (int other = 0; other < static_cast<int>(units.size()) && before[unit] != position; ++other) {
        const double reach = radius + units.radius[other];
        if (std::abs(units.position[other].x - position.x) > reach + 1 || other == unit) continue;
        if (!units.alive[other] || units.ghost[unit] || units.ghost[other]) continue;
        faults += cells_are_exclusive && cell_of(position) == cell_of(units.position[other]);
        faults += distance(position, units.position[other]) < reach - 1e-5;
      }
    }
  }

  bool home() const {
    return std::ranges::all_of(members, [&](int unit) { return !units.has_slot[unit] || units.arrived(unit, 1e-9); });
  }

  /// Whether all are home within that many more ticks, with no fault on the way.
  bool run(int ticks) {
    for (step(); --ticks > 0 && !home();) step();
    return home() && faults == 0;
  }

  Grid grid;
  NavigationConfig navigation;
  MovementConfig movement;
  double dt = 0.05;
  bool swaps_slots = false;
  bool cells_are_exclusive = true;
  Units units;
  std::set<int> outsiders;  ///< Units of some other model.

  int tick = 0;
  int faults = 0;  ///< Speeding, entering a wall, sharing a cell or overlapping.
  double travelled = 0;
  MotionCounters tally;
  std::vector<std::pair<int, int>> swaps;

  Terrain terrain{grid};
  MissionBook book;
  std::vector<Mission> missions;
  std::vector<int> members;
  std::int64_t revision = 0;
  Executor executor;
  std::unique_ptr<MovementModel> model = make_tiles_model();
};

}  // namespace muster::test
