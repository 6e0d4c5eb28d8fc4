#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "muster/metrics/detour.hpp"
#include "muster/simulation/scenario.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// How late units are over all their orders: the time for which they had somewhere to go, less the time that the
/// ground they gained on their goals takes at top speed. Both add up alike however an order is cut into clicks.
class DelayObserver {
 public:
  /// Call after each step.
  void observe(const Scenario& scenario, const State& state);
  /// In seconds, for the mean unit that has had an order.
  std::optional<double> finish(const Scenario& scenario, const State& state);

 private:
  /// A unit's time with one goal.
  struct Leg {
    std::shared_ptr<const TerrainView> view;
    Vec2 goal;
    Vec2 start;
    std::vector<Vec2> waypoints = {};  ///< Of a march, whose goal is the same throughout.
  };
  struct Watched {
    int unit = 0;
    double weight = 1;  ///< The units that it stands for.
    double seconds = 0;
    Vec2 position;
    bool arrived = false;
    std::optional<Leg> leg = {};
  };
  void enrol(const Plan& plan, const Scenario& scenario, const State& state);
  void follow(Watched& watched, const Scenario& scenario, const State& state);
  void credit(Watched& watched, double speed);
  std::optional<double> route_length(const std::shared_ptr<const TerrainView>& view, Vec2 from, Vec2 to);

  std::vector<bool> enrolled_;
  std::vector<Watched> watched_;  ///< By rising unit.
  std::size_t plans_seen_ = 0;
  std::shared_ptr<const TerrainView> routed_on_;  ///< With `routed_to_`, what `routes_` is for.
  Vec2 routed_to_;
  std::optional<ShortestRoutes> routes_;
};

}  // namespace muster
