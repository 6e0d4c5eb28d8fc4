#pragma once

#include <algorithm>
#include <string>

#include "muster/simulation/scenario.hpp"

namespace muster::scenes {

/// Two square blocks that meet head-on, with goals so far beyond each other that everyone keeps moving.
struct CrossingBlocks {
  static constexpr double kRadius = 0.4;
  static constexpr double kSpeed = 2;
  static constexpr double kPitch = 1.5;
  static constexpr double kDt = 0.1;
  static constexpr int kTicks = 300;

  /// `units` in all, as `meetings` pairs of blocks one below the other.
  explicit CrossingBlocks(int units, int meetings = 1) {
    const int block = units / (2 * meetings);
    const int side = static_cast<int>(std::ceil(std::sqrt(block)));
    const double extent = side * kPitch;
    const double lane = extent + 30;
    trip = std::max(kSpeed * kDt * kTicks, extent) + 10;
    size = {2 * (trip + 10), lane * meetings};
    for (const double heading : {1.0, -1.0}) {
      for (int i = 0; i < block * meetings; ++i) {
        const int meeting = i / block;
        const int rank = i % block / side;
        const int file = i % block % side;
        starts.push_back({size.x / 2 - heading * (2 + rank * kPitch), meeting * lane + 15 + file * kPitch});
        headings.push_back({heading, 0});
      }
    }
  }

  Vec2 goal(std::size_t unit) const { return starts[unit] + headings[unit] * trip; }

  Scenario scenario(const std::string& model = "orca") const {
    Scenario scenario;
    scenario.ticks = kTicks;
    scenario.dt = kDt;
    scenario.stop = "ticks";
    scenario.map = Grid(static_cast<int>(size.x) + 1, static_cast<int>(size.y) + 1);
    scenario.unit_types[0].radius = kRadius;
    scenario.unit_types[0].speed = kSpeed;
    const std::size_t half = starts.size() / 2;
    for (const std::size_t first : {std::size_t{0}, half}) {
      Group& group = scenario.groups.emplace_back();
      group.name = first == 0 ? "east" : "west";
      Order& order = scenario.orders.emplace_back();
      order.group = group.name;
      order.goal = goal(first);
      order.facing = 0;
      order.tactics.formation.shape = "custom";
      order.tactics.formation.spacing = 1;
      order.tactics.assignment.algorithm = "in_order";
      order.tactics.assignment.gap_limit = 0;
      order.tactics.movement.model = model;
      order.tactics.movement.direct_distance = 2 * trip;
      for (std::size_t unit = first; unit < first + half; ++unit) {
        group.spawn.positions.push_back(starts[unit]);
        order.tactics.formation.slots.push_back(goal(unit) - order.goal);
      }
    }
    return scenario;
  }

  Vec2 size;
  double trip;
  std::vector<Vec2> starts;
  std::vector<Vec2> headings;
};

}  // namespace muster::scenes
