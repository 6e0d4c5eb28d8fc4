#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "muster/orders/march.hpp"
#include "muster/orders/set_play.hpp"
#include "muster/orders/slot_planner.hpp"

namespace muster {

/// The systems through which an order is carried out.
struct OrderSystems {
  Army& army;
  Groups& groups;
  Missions& missions;
  const Clock& clock;
  Warnings& warnings;
  RosterBuilder rosters;
  SlotPlanner slots;
  StartMarch start_march;
};

/// How a formation stood when its order was replaced.
struct Bearing {
  Pose pose;
  double extent = 0;      ///< From its anchor to its far edge.
  bool in_shape = false;  ///< Whether the units were at `pose`, and not just bound for it.
};

/// An order in force: its formation, its slots and how far it has got.
class Command {
 public:
  Command(OrderSystems& systems, std::unique_ptr<const ParsedOrder> order, std::optional<Bearing> before);

  const ParsedOrder& order() const { return *order_; }
  bool includes(int group) const { return std::ranges::count(groups_, group) > 0; }
  /// Where the formation is on the march, or else where it is bound.
  Pose pose() const { return marching_ ? marching_->frame() : stops_[leg_]; }
  /// For the next order to `group`; nothing unless that is this order's own, and has had slots.
  std::optional<Bearing> bearing_of(int group) const;
  /// The unit in front, nearest the middle.
  std::optional<int> leader() const;

  /// Whether the slots must be laid out anew: at the start, at a waypoint, or because members joined or left.
  /// `fighting` tells of each group whether it is in a fight.
  bool needs_slots(std::span<const std::uint8_t> fighting);
  /// Goes on without the member groups that have been given orders of their own.
  void let_go_of_detached();
  /// Stops any assignment under way, counting the work done on it.
  void drop_assignments();
  /// Gives up the slots held and any assignment under way.
  void release();
  /// Lays out and fits the slots, clear of `taken`, adds them to it and starts the assignment.
  void take_slots(std::vector<Disc>& taken);
  /// Adds the slots of an assignment under way to `taken`.
  void reserve(std::vector<Disc>& taken) const;
  std::vector<int> waiting_for_slots() const;
  /// Does a tick's work on the assignment.
  void assign();
  /// Lets the units that have arrived fight again, or hold their ground.
  void update_stances();
  /// Moves the slots that a change of terrain has spoilt.
  void refit(std::vector<Disc>& taken);
  /// Plans the rest of a march anew.
  void reroute();
  void swap_slots_in_the_way();
  void follow_swap(int unit, int other) {
    for (Squad& squad : roster_) systems_->slots.follow_swap(squad, unit, other);
  }

  /// Steers the units through a tick of the march and the play.
  void steer(MarchFigures& figures);
  bool steers() const { return (marching_ || playing_) && !assigning() && !roster_.empty(); }
  bool play_is_over() const;
  /// Leaves the slots where the play put them.
  void end_play(std::vector<Disc>& taken);
  /// The cells that strangers are to keep out of.
  std::vector<Cell> footprint(const Grid& map) const;
  /// The ground that its routes are likely to cross. It only ever grows, so that what was in the way stays known.
  CellBox surroundings();
  /// Adds this tick to the run's figures.
  void measure(MarchFigures& figures);

  /// Whether anything is left to do but walk to the slots.
  bool busy() const;
  /// Whether every unit is at its last slot, or has none that it can reach.
  bool carried_out() const;
  bool travels() const { return !fighting_ && !carried_out(); }

 private:
  const Units& units() const { return systems_->army.units(); }
  Pose destination() const { return last_leg() ? stops_.back() : stops_[leg_]; }
  SlotPlanner::Site site(std::vector<Disc>& taken) const { return {*order_, destination().position, taken}; }
  bool marches() const { return order_->tactics.march_mode != MarchMode::free; }
  bool in_shape() const { return marching_ && marching_->in_shape(); }
  bool assigning() const;
  bool under_way() const { return marching_ && marching_->under_way(); }
  bool last_leg() const { return marches() || leg_ + 1 == stops_.size(); }
  int roster_revision() const;
  void start_march(bool keeps_slots);
  bool members_changed() const;
  std::vector<int> movers() const { return systems_->rosters.movers(order_->group); }
  std::optional<Pose> layout_site() const { return marches() ? std::nullopt : std::optional(destination()); }
  void hold_ground();
  bool all_within(double gap) const;
  void run_play(Pose before);
  /// From each unit to its slot, for those that have one they can reach.
  std::vector<double> gaps() const;

  OrderSystems* systems_;
  std::unique_ptr<const ParsedOrder> order_;
  std::vector<int> groups_;         ///< The order's group and those below it.
  std::vector<Pose> stops_;         ///< The waypoints, then the goal.
  std::size_t leg_ = 0;             ///< The first stop still ahead, as of the last layout.
  std::optional<Bearing> before_;   ///< Until the first layout.
  std::map<int, Vec2> slots_left_;  ///< The same: by unit, if the formation stood and keeps its facing.
  CellBox trodden_;                 ///< Round the stops, and where the units have been seen.
  Roster roster_;
  int laid_out_for_ = -1;  ///< The roster revision.
  std::unique_ptr<March> marching_;
  std::optional<int> leader_;
  SetPlay play_;
  bool playing_ = false;
  bool fighting_ = false;
  bool walks_the_rest_ = false;  ///< Whether the next layout is for the goal, with no new march.
  std::optional<int> disordered_since_;
};

}  // namespace muster
