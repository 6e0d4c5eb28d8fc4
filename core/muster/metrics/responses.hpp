#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "muster/metrics/timeline.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/simulation/scenario.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

struct Responses {
  std::optional<double> mean_seconds;
  std::optional<double> mean_distance_left;
};

/// How soon units answer their orders, and how much of the last they leave undone.
class ResponseObserver {
 public:
  /// Call after each step.
  void observe(const Scenario& scenario, const State& state, const Timeline& timeline);
  Responses finish(const Scenario& scenario, const State& state, const Timeline& timeline) const;

 private:
  using Routes = std::vector<std::vector<Vec2>>;

  struct Assignee {
    std::optional<int> order;
    double shortfall = 0;
    int wait = -1;  ///< Its index in `waits_`.
  };
  /// A unit that has not yet answered.
  struct Wait {
    int unit;
    int since_tick;
    Vec2 start;
    Vec2 aim = {};
    std::optional<Vec2> corner = {};      ///< The first on a route to `aim`, once it has set off elsewhere.
    std::shared_ptr<Routes> routes = {};  ///< Those found so far for the units of its plan.
  };
  void take_up(const Scenario& scenario, const Plan& plan);
  bool answered(const State& state, Wait& wait);
  Vec2 first_corner(const TerrainView& view, const Wait& wait, Vec2 position);

  std::vector<Assignee> assignees_;
  std::vector<Wait> waits_;
  std::size_t plans_seen_ = 0;
  std::int64_t answers_ = 0;
  double steps_waited_ = 0;
  PathFinder finder_;
};

}  // namespace muster
