#pragma once

#include <span>
#include <vector>

#include "muster/formation/fitting.hpp"
#include "muster/orders/roster.hpp"

namespace muster {

/// Fits the slots of one order's squads to the ground and deals them to the units. Slots keep clear of `taken`, and
/// are added to it.
class SlotDealer {
 public:
  /// `goal` is that of the whole order: no squad is left beyond a wall from it.
  SlotDealer(Context& context, int order, Vec2 goal) : context_(context), order_(order), goal_(goal) {}

  /// Fits the squad's layout at `anchor`.
  void place(Squad& squad, Pose anchor, std::vector<Disc>& taken) const;
  /// Starts the assignment: to the fitted slots, or to the layout at `muster` if the squad forms up there first.
  void start(Squad& squad, std::optional<Pose> muster) const;
  /// Does a tick's work on it, and hands out the slots once it is done. Returns the milliseconds spent on the optimum.
  double advance(Squad& squad) const;
  /// Moves the slots that the terrain has closed, or cut off from their units.
  void refit(Squad& squad, std::vector<Disc>& taken) const;
  /// Gives some members, by their index in the squad, new places for their slots, and records that as a plan.
  void relocate(Squad& squad, std::span<const int> members, std::span<const Vec2> places,
                std::vector<Disc>& taken) const;

 private:
  const Order& order() const { return context_.order(order_); }
  FittedSlots fit(const Squad& squad, const UnitType& berth, std::span<const Vec2> slots, Vec2 origin,
                  std::vector<Disc>& taken) const;
  int move_slots(Squad& squad, std::span<const int> members, std::span<const Vec2> places,
                 std::vector<Disc>& taken) const;
  void shift_to_own_nodes(Squad& squad) const;
  Plan& open_plan(const Squad& squad) const;
  void hand_out(Squad& squad, const Squad::Dealing& dealing) const;
  void dispatch(const Squad& squad) const;

  Context& context_;
  int order_;
  Vec2 goal_;
};

}  // namespace muster
