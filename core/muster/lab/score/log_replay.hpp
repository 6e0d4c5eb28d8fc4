#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "muster/lab/score/log_roster.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// Turns a log into the states that a simulation would have passed through, one for each frame, so that the same
/// observers can watch it. A state's tick is the number of its frame.
class LogReplay {
 public:
  /// Shows the first frame. The first three must outlive it.
  LogReplay(PositionLog& log, const LogFrames& frames, const LogContext& context, LoggedUnits roster, bool stay);

  const Scenario& scenario() const { return scenario_; }
  const State& state() const { return state_; }
  bool finished() const { return state_.tick + 1 == frames_.size(); }
  void step();
  int returns() const { return player_.returns(); }

 private:
  void show_frame();
  void add_unit(int unit);
  void change_terrain(int tick);
  void plan_for_newcomers(std::size_t first);
  void adopt_plan(const Plan& plan);
  int order_served_by(const Plan& plan);
  int mission_for(int order, int type);
  std::shared_ptr<const TerrainView> view_for(int type);

  const LogFrames& frames_;
  const LogContext& context_;
  LoggedUnits roster_;
  LogPlayer player_;
  Scenario scenario_;
  State state_;
  std::size_t plans_done_ = 0;
  std::size_t changes_done_ = 0;
  std::map<std::pair<int, int>, int> missions_;                                         ///< By order and unit type.
  std::map<std::pair<std::string, double>, std::shared_ptr<const TerrainView>> views_;  ///< By mobility and radius.
};

}  // namespace muster
