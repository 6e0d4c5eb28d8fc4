#pragma once

#include <span>
#include <vector>

#include "muster/motion/grid/tiles/detour.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/units/movement_model.hpp"

namespace muster::tiles {

/// Makes every search of the model, within each order's cap for the tick.
class Planner {
 public:
  /// Serves the units that are waiting for a path; if not all can be, those nearest their goal, who are in front.
  void begin_tick(const MotionStep& step, Crowd& crowd, std::span<const int> members);
  /// Each returns false if the cap is reached or there is no such route.
  bool find_way(const MotionStep& step, Crowd& crowd, int unit);
  bool go_round(const MotionStep& step, Crowd& crowd, int unit);
  bool avoid_obstacles(const MotionStep& step, Crowd& crowd, int unit);
  bool plan_corridor(const MotionStep& step, Crowd& crowd, int unit);
  bool replan_corridor(const MotionStep& step, Crowd& crowd, const ReservedCorridor& way);
  bool find_refuge(const MotionStep& step, Crowd& crowd, int unit, const ReservedCorridor& way);
  /// Infinite if the cap is reached or there is no way.
  double walking_cost(const MotionStep& step, Crowd& crowd, int unit, Cell from, Cell to);
  bool may_search(const Mission& mission) const;

 private:
  struct CommanderPath {
    std::shared_ptr<const TerrainView> view;
    int order = -1;
    std::int64_t serial = 0;
    std::vector<Cell> nodes;
  };
  template <class Search>
  bool counted(const MotionStep& step, Walker& walker, const Search& search);
  bool search_path(const MotionStep& step, Crowd& crowd, int unit, Cell from, Cell to);
  const std::vector<Cell>* commander_path(const MotionStep& step, Crowd& crowd, int mission);

  PathFinder finder_;
  DetourFinder detours_;
  std::vector<CommanderPath> commander_paths_;  ///< By mission.
  std::vector<int> searches_made_;              ///< In this tick, by order + 1.
  std::vector<std::pair<double, int>> waiting_;
  std::vector<Cell> path_;
};

}  // namespace muster::tiles
