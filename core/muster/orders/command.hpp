#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "muster/marching/marching.hpp"
#include "muster/orders/set_play.hpp"
#include "muster/orders/slot_assignment.hpp"

namespace muster {

/// An order in force: its formation, its slots and how far it has got.
class Command {
 public:
  Command(Context& context, int order);

  int number() const { return order_; }
  int group() const { return group_; }
  bool includes(int group) const { return std::ranges::count(groups_, group) > 0; }
  const Order& order() const { return context_->order(order_); }
  /// Where the formation is on the march, or else where it is bound.
  Pose pose() const { return marching_ ? marching_->frame() : stops_[leg_]; }
  /// The unit in front, nearest the middle.
  std::optional<int> leader() const;

  /// Whether the slots must be laid out anew: at the start, at a waypoint, or because members joined or left.
  bool needs_slots();
  /// Goes on without the member groups that have been given orders of their own.
  void let_go_of_detached();
  /// Stops any assignment under way, counting the work done on it.
  void drop_assignments();
  /// Gives up the slots held and any assignment under way.
  void release();
  /// Lays out and fits the slots, clear of `taken`, adds them to it and starts the assignment.
  void take_slots(std::vector<Disc>& taken);
  /// Adds the slots of an assignment under way to `taken`, and returns the units that wait for it.
  std::vector<int> reserve(std::vector<Disc>& taken) const;
  /// Does a tick's work on the assignment. Returns the time spent outside the tick's account, in milliseconds.
  double deal();
  /// Moves the slots that a change of terrain has spoilt.
  void refit(std::vector<Disc>& taken);
  /// Plans the rest of a march anew.
  void reroute();
  void swap_slots_in_the_way();

  /// Leads the units through a tick of the march and the play.
  void steer();
  bool play_is_over() const;
  /// Leaves the slots where the play put them.
  void end_play(std::vector<Disc>& taken);
  /// The cells that strangers are to keep out of.
  std::vector<Cell> footprint() const;
  /// Adds this tick to the run's figures.
  void measure();

  /// Whether anything is left to do but walk to the slots.
  bool busy() const;
  /// Whether every unit is at its last slot, or has none that it can reach.
  bool carried_out() const;

 private:
  SlotDealer dealer() const;
  bool dealing() const;
  bool under_way() const { return marching_ && marching_->under_way(); }
  bool last_leg() const { return order().tactics.march.keeps_shape() || leg_ + 1 == stops_.size(); }
  int roster_revision() const;
  void start_march();
  void note_leader();
  void run_play(Pose before);
  std::optional<double> play_time() const;
  /// From each unit to its slot, for those that have one they can reach.
  std::vector<double> gaps() const;

  Context* context_;
  int order_;
  int group_;
  std::vector<int> groups_;  ///< `group_` and those below it.
  std::vector<Pose> stops_;  ///< The waypoints, then the goal.
  std::size_t leg_ = 0;      ///< The first stop still ahead, as of the last layout.
  Roster roster_;
  int laid_out_for_ = -1;  ///< The roster revision.
  std::optional<Marching> marching_;
  std::optional<int> leader_;
  std::optional<int> play_began_;
  bool playing_ = false;
  bool fighting_ = false;
  std::optional<int> disordered_since_;
};

}  // namespace muster
