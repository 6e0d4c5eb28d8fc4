#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "muster/metrics/metrics.hpp"

namespace muster::test {

/// Units that a test moves by hand, under the eye of a recorder.
class Puppets {
 public:
  explicit Puppets(Grid map = Grid(64, 64), Execution execution = {}) : executor_(execution) {
    scenario.stop = "ticks";
    scenario.orders.emplace_back();
    state.map = std::move(map);
    state.missions.emplace_back();
    rebuild_view();
  }

  int add(Vec2 at, double radius = 0.35) {
    ++state.revision;
    return state.units.add(at, radius, 3);
  }
  /// Gives unit i slot i, as an order would.
  void send(const std::vector<Vec2>& slots, int order = 0) {
    recorder();
    Plan& plan = state.plans.emplace_back();
    plan.tick = state.tick;
    plan.scenario_order = order;
    plan.slots = slots;
    for (std::size_t unit = 0; unit < slots.size(); ++unit) {
      plan.units.push_back(static_cast<int>(unit));
      plan.starts.push_back(state.units.position[unit]);
      state.units.slot[unit] = slots[unit];
      state.units.has_slot[unit] = 1;
    }
    state.missions[0].goal = slots[0];
    ++state.revision;
  }
  void remove(int unit) {
    state.units.alive[unit] = 0;
    ++state.revision;
  }
  void set_tile(Cell cell, Tile tile) {
    state.map.set(cell, tile);
    state.terrain_changes.push_back({state.tick, cell, tile});
    rebuild_view();
  }

  /// One tick, which leaves the first units at `positions` and the rest where they were.
  void step(const std::vector<Vec2>& positions = {}) {
    recorder();
    std::ranges::copy(positions, state.units.position.begin());
    ++state.tick;
    recorder().observe();
  }

  std::vector<MetricValue> values() { return recorder().finish(); }
  MetricValue value(std::string_view name) {
    return values()[&row_named(metric_table(), name, "metric") - &metric_table()[0]];
  }
  std::int64_t count(std::string_view name) { return std::get<std::int64_t>(value(name)); }
  double real(std::string_view name) { return std::get<double>(value(name)); }
  bool undefined(std::string_view name) { return std::holds_alternative<std::monostate>(value(name)); }

  Scenario scenario;
  State state;

 private:
  MetricRecorder& recorder() { return recorder_ ? *recorder_ : recorder_.emplace(scenario, state, executor_); }
  void rebuild_view() {
    state.missions[0].view = std::make_shared<TerrainView>(state.map, "land", 0.35);
    ++state.revision;
  }

  Executor executor_;
  std::optional<MetricRecorder> recorder_;
};

}  // namespace muster::test
