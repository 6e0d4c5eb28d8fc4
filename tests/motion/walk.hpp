#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "muster/simulation/simulation.hpp"
#include "muster/world/grid.hpp"

namespace muster::test {

/// A scenario under construction, in which every order uses `tactics`.
struct Walk {
  explicit Walk(Grid map, const std::string& model = "orca") {
    scenario.map = std::move(map);
    scenario.ticks = 3000;
    tactics.movement.model = model;
  }

  Group& send(Spawn spawn, std::optional<int> count, Vec2 goal, const std::string& type = "default") {
    Group& group = scenario.groups.emplace_back();
    group.name = "group" + std::to_string(scenario.groups.size());
    group.type = type;
    group.count = count;
    group.spawn = std::move(spawn);
    group.tactics = tactics;
    Order& order = scenario.orders.emplace_back();
    order.group = group.name;
    order.goal = goal;
    order.tactics = tactics;
    return group;
  }
  Group& send_one(Vec2 from, Vec2 goal, const std::string& type = "default") {
    Spawn spawn;
    spawn.positions = {from};
    return send(spawn, std::nullopt, goal, type);
  }
  Group& send_crowd(int count, Vec2 around, Vec2 goal, const std::string& type = "default") {
    Spawn spawn;
    spawn.around = around;
    return send(spawn, count, goal, type);
  }
  UnitType& add_type(const std::string& name, double radius, double speed) {
    UnitType& type = scenario.unit_types.emplace_back();
    type.name = name;
    type.radius = radius;
    type.speed = speed;
    return type;
  }

  Scenario scenario;
  Tactics tactics;
};

/// What a run did, worked out from its positions by brute force.
struct Outcome {
  explicit Outcome(const Scenario& scenario, Execution execution = {}) {
    Simulation simulation(scenario, execution);
    const State& state = simulation.state();
    for (frames.push_back(state.units.position); !simulation.finished(); frames.push_back(state.units.position)) {
      simulation.step();
      for (std::size_t unit = 0; unit < state.units.size(); ++unit) inspect(state, unit, scenario.dt);
    }
    units = state.units;
    tally = state.tally.motion;
    settled = state.tick < scenario.ticks;
    for (std::size_t unit = 0; unit < units.size(); ++unit) settled &= units.arrived(unit, scenario.arrival_radius);
  }

  double travelled(int unit) const {
    double sum = 0;
    for (std::size_t tick = 1; tick < frames.size(); ++tick)
      sum += distance(frames[tick][unit], frames[tick - 1][unit]);
    return sum;
  }

  std::vector<std::vector<Vec2>> frames;
  Units units;
  MotionCounters tally;
  bool settled = false;  ///< Everyone arrived and stood still before the ticks ran out.
  double overlap = 0;
  double wall_depth = 0;
  double speed_share = 0;

 private:
  void inspect(const State& state, std::size_t unit, double dt) {
    const Units& now = state.units;
    const Vec2 at = now.position[unit];
    speed_share = std::max(speed_share, distance(at, frames.back()[unit]) / (now.speed[unit] * dt));
    for (std::size_t other = 0; other < unit; ++other) {
      const double touching = now.radius[unit] + now.radius[other];
      if (length_squared(at - now.position[other]) >= square(touching)) continue;
      overlap = std::max(overlap, 1 - distance(at, now.position[other]) / touching);
    }
    const double radius = now.radius[unit];
    for (int y = floor_to_int(at.y - radius); y <= floor_to_int(at.y + radius); ++y) {
      for (int x = floor_to_int(at.x - radius); x <= floor_to_int(at.x + radius); ++x) {
        if (state.map.at({x, y}).surface == Surface::ground) continue;
        const Vec2 nearest = {std::clamp<double>(at.x, x, x + 1), std::clamp<double>(at.y, y, y + 1)};
        wall_depth = std::max(wall_depth, 1 - distance(at, nearest) / radius);
      }
    }
  }
};

/// 40 by 21, cut in two by a wall at x = 19 to 21 with a door of `width` in the middle.
inline Grid door_map(int width) {
  Grid map(40, 21);
  map.fill({19, 0, 2, 21}, Tile::of_weight(kWallWeight));
  map.fill({19, 10.0 - floor_to_int(width / 2.0), 2, static_cast<double>(width)}, Tile{});
  return map;
}

}  // namespace muster::test
