// A game's main loop with muster inside: after a click, 24 units pass a wall and form a wedge.
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "muster/simulation/simulation.hpp"

namespace {

muster::Scenario make_level() {
  muster::Scenario level;
  level.map = muster::Grid(60, 18);
  level.map.fill({28, 0, 2, 12}, muster::Tile::of_weight(muster::kWallWeight));

  muster::Group& squad = level.groups.emplace_back();
  squad.name = "squad";
  squad.count = 24;
  squad.spawn.around = muster::Vec2{8, 6};
  return level;
}

muster::Order order_for_click(muster::Vec2 point) {
  muster::Order order;
  order.group = "squad";
  order.goal = point;
  order.tactics.formation.shape = "wedge";
  return order;
}

void draw(const muster::State& state) {
  std::vector<std::string> rows(state.map.height());
  for (int y = 0; y < state.map.height(); ++y) {
    for (int x = 0; x < state.map.width(); ++x) {
      rows[y] += state.map.at({x, y}).surface == muster::Surface::wall ? '#' : '.';
    }
  }
  for (const muster::Vec2 position : state.units.position) {
    const muster::Cell cell = muster::cell_of(position);
    if (state.map.contains(cell)) rows[cell.y][cell.x] = 'o';
  }
  for (const std::string& row : rows) std::puts(row.c_str());
}

}  // namespace

int main() try {
  muster::Simulation simulation(make_level());
  const muster::State& state = simulation.state();

  // Frames take as long as they take; the simulation always advances by dt, which keeps it repeatable.
  const double dt = simulation.scenario().dt;
  double unspent_seconds = 0;
  constexpr int kFrameOfClick = 30;
  for (int frame = 0; frame <= kFrameOfClick || !simulation.finished(); ++frame) {
    if (frame == kFrameOfClick) simulation.give(order_for_click({48, 9}));
    unspent_seconds += 1.0 / 60;  // A game would add the time since its last frame.
    while (unspent_seconds >= dt) {
      simulation.step();
      unspent_seconds -= dt;
    }
    // A game would draw each unit here, at position - velocity * (dt - unspent_seconds).
  }

  draw(state);
  std::size_t arrived = 0;
  for (std::size_t unit = 0; unit < state.units.size(); ++unit) {
    if (state.units.arrived(unit, simulation.scenario().arrival_radius)) ++arrived;
  }
  std::printf("%zu of %zu units arrived after %d ticks\n", arrived, state.units.size(), state.tick);
  return arrived == state.units.size() ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
