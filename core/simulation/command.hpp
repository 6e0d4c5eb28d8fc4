#pragma once

#include <optional>
#include <span>
#include <vector>

#include "muster/formation/fitting.hpp"
#include "muster/simulation/roster.hpp"

namespace muster {

/// An order in force: its formation, its slots and how far it has got.
class Command {
 public:
  Command(Context& context, int order);

  int group() const { return group_; }
  const Order& order() const { return context_->scenario.orders[order_]; }
  /// Where the formation is bound on this leg.
  Pose pose() const { return destination_; }

  /// Whether the slots must be laid out anew: at the start, at a waypoint, or because members joined or left.
  bool needs_slots();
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
  void swap_slots_in_the_way();

  /// Whether anything is left to do but walk to the slots.
  bool busy() const;
  /// Whether every unit is at its last slot, or has none that it can reach.
  bool carried_out() const;

 private:
  bool dealing() const;
  bool leg_done() const;
  int roster_revision() const;
  void start_dealing(Squad& squad, std::span<const Vec2> offered_at);
  void hand_out(Squad& squad);
  void dispatch(const Squad& squad);
  FittedSlots fit(const Squad& squad, std::span<const Vec2> slots, Vec2 origin, std::span<const Disc> taken) const;

  Context* context_;
  int order_;
  int group_;
  std::vector<int> groups_;  ///< `group_` and those below it.
  std::vector<Pose> stops_;  ///< The waypoints, then the goal.
  std::size_t leg_ = 0;
  Pose destination_;
  Roster roster_;
  int laid_out_for_ = -1;  ///< The roster revision.
};

}  // namespace muster
