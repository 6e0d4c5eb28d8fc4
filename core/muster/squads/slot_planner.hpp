#pragma once

#include <limits>
#include <map>
#include <span>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/formation/fitting.hpp"
#include "muster/squads/plan.hpp"
#include "muster/squads/roster.hpp"

namespace muster {

struct PlanCounts {
  explicit PlanCounts(int groups) : first_ticks(groups, std::numeric_limits<int>::max()) {}

  std::vector<int> first_ticks;  ///< Of each group's first plan.
  int made = 0;
};

/// Fits the slots of squads to the ground, assigns them to the units, and records each assignment as a plan.
class SlotPlanner {
 public:
  /// Where the slots of one order go.
  struct Site {
    const ParsedOrder& order;
    Vec2 goal;                 ///< Of the whole order: no squad is left beyond a wall from it.
    std::vector<Disc>& taken;  ///< Slots keep clear of it, and are added to it.
    /// For units on cells that are closing: where they will come out.
    const std::map<int, std::optional<Vec2>>* refuges = nullptr;
  };
  struct Records {
    std::vector<Plan>& plans;
    PlanCounts& counts;
    Counters& counters;
    Warnings& warnings;
  };

  SlotPlanner(Army& army, const Groups& groups, Missions& missions, Terrain& terrain, const Clock& clock,
              Execution execution, Records records)
      : army_(army),
        groups_(groups),
        missions_(missions),
        terrain_(terrain),
        clock_(clock),
        execution_(execution),
        records_(records) {}

  /// Gives each squad the slot of its parent that the parent's assignment chooses, the whole standing at `frame`.
  void assign_squads(Roster& roster, Pose frame);
  /// Fits the squad's layout at `anchor`.
  void place(const Site& site, Squad& squad, Pose anchor);
  /// Fits it there too, as the next stop of a round.
  void place_on_round(const Site& site, Squad& squad, Pose anchor);
  /// Starts the assignment: to the fitted slots, or to the layout at `rally` if the squad forms up there first.
  /// The units in `starts` count as standing there.
  void start(const ParsedOrder& order, Squad& squad, std::optional<Pose> rally, const std::map<int, Vec2>& starts);
  /// Does a tick's work on it, and hands out the slots once it is done.
  void advance(const ParsedOrder& order, Vec2 goal, Squad& squad);
  /// Stops any assignment under way, counting the work done on it.
  void abandon(Squad& squad);
  /// Moves the slots that the terrain has closed, or cut off from their units.
  void refit(const Site& site, Squad& squad);
  /// Gives some members, by their index in the squad, new places for their slots, and records that as a plan.
  void relocate(const Site& site, Squad& squad, std::span<const int> members, std::span<const Vec2> places);

 private:
  FittedSlots fit(const Site& site, const Squad& squad, const Clearance& clearance, std::span<const Vec2> slots,
                  Vec2 origin);
  FittedSlots fit_by_room(const Site& site, const Squad& squad, std::span<const Vec2> slots);
  Vec2 footing_of(const Site& site, int unit) const;
  int& first_plan_tick(const Squad& squad);
  Pose approach(const Squad& squad, Pose anchor, Vec2 goal) const;
  int move_slots(const Site& site, Squad& squad, std::span<const int> members, std::span<const Vec2> places);
  void shift_to_own_nodes(const ParsedOrder& order, Vec2 goal, Squad& squad);
  Plan& open_plan(const ParsedOrder& order, const Squad& squad);
  void hand_out(const ParsedOrder& order, Vec2 goal, Squad& squad, Squad::Assigning done);
  void dispatch(const ParsedOrder& order, const Squad& squad);
  void count_work(const Assigner& assigner);

  Army& army_;
  const Groups& groups_;
  Missions& missions_;
  Terrain& terrain_;
  const Clock& clock_;
  Execution execution_;
  Records records_;
};

}  // namespace muster
