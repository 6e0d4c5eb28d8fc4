#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// How far each unit has gone, how much it has turned, and since when it has been at its slot.
class TravelObserver {
 public:
  TravelObserver(double dt, double arrival_radius) : dt_(dt), arrival_radius_(arrival_radius) {}

  /// Call before the first step and after each.
  void observe(const State& state, const Executor& executor);

  /// 0 for a unit not yet seen.
  double distance(std::size_t unit) const { return unit < odometer_.size() ? odometer_[unit] : 0; }
  double total_distance() const;
  /// Each step times the weight of the ground under its middle.
  double total_cost() const;
  double total_degrees_turned() const;
  /// The tick after the last at which the unit was alive and not arrived.
  int arrival_tick(std::size_t unit) const { return static_cast<int>(last_away_tick_[unit]) + 1; }
  std::optional<std::int64_t> settle_tick(const State& state) const;

 private:
  void adopt_changes(const State& state);
  void add_surcharges(const State& state, std::size_t begin, std::size_t end);

  double dt_;
  double arrival_radius_;
  std::int64_t revision_ = -1;
  std::optional<std::size_t> terrain_changes_seen_;
  bool weighted_ = false;  ///< Whether any ground has ever weighed over 1.
  std::size_t plans_seen_ = 0;
  std::set<int> ordered_groups_;  ///< Those that have been assigned slots. The others have nowhere to settle.
  std::set<int> left_out_;        ///< The same for the units of selections, where they got none.
  std::vector<double> surcharge_;
  std::vector<Vec2> previous_;
  std::vector<double> home_squared_, least_step_squared_, heading_x_, heading_y_, odometer_, turned_, last_away_tick_;
};

}  // namespace muster
