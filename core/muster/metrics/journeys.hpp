#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "muster/metrics/timeline.hpp"
#include "muster/metrics/trails.hpp"
#include "muster/metrics/travel.hpp"
#include "muster/simulation/scenario.hpp"

namespace muster {

struct Arrivals {
  std::int64_t arrived = 0;
  std::int64_t stuck = 0;
  std::optional<double> mean_seconds;
  std::optional<double> detour_ratio;
  std::optional<double> worst_delay;
  std::optional<double> settle_bound;
};

/// Follows each unit's journey under its latest order.
class JourneyObserver {
 public:
  /// Call after each step, before `travel` has seen it.
  void observe(const Scenario& scenario, const State& state, const TravelObserver& travel);
  Arrivals finish(const Scenario& scenario, const State& state, const TravelObserver& travel,
                  const TrailObserver& trails, const Timeline& timeline = {}) const;

 private:
  struct Journey {
    std::optional<int> order;
    Vec2 start;
    double distance_before = 0;
    int first_seen_tick = 0;
    int taken_up_tick = 0;                            ///< When its first slot under this order was asked for.
    int first_order = -1;                             ///< Of the clicks on one goal that `order` ends.
    std::optional<std::pair<Vec2, int>> outset = {};  ///< Its place and tick under the first order of all.
  };
  /// The shortest way of each unit's journey, where there is one.
  std::map<int, double> route_lengths(const Scenario& scenario, const State& state, std::vector<int> chosen) const;
  void measure_routes(const Scenario& scenario, const State& state, const std::map<int, double>& seconds_taken,
                      const TravelObserver& travel, Arrivals& found) const;

  std::vector<Journey> journeys_;
  std::size_t plans_seen_ = 0;
};

}  // namespace muster
