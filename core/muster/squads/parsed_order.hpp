#pragma once

#include <cstdint>

#include "muster/squads/order.hpp"

namespace muster {

/// Tactics with their names looked up and their choices parsed.
struct ParsedTactics : Tactics {
  /// Throws InputError for an unknown name. `methods` must outlive it.
  ParsedTactics(const Tactics& tactics, const Methods& methods);

  /// For units that have these tactics and no order.
  Mission idle_mission() const;
  /// Whether a squad with these tactics of its own, under an order with these, needs a matrix of route costs.
  bool costs_follow_routes(const ParsedTactics& squad) const {
    return squad.cost == TripCost::path || (squad.cost == TripCost::time && movement.terrain_slows);
  }

  const Shape& shape;
  const AssignmentAlgorithm& algorithm;
  const NavigationMethod& navigator;
  const MovementMethod& model;
  TripCost cost;
  Reassignment reassignment;
  OnLoss on_loss;
  MarchMode march_mode;
  Sizing sizing;
  Fitting fitting;
};

enum class Unreachable : std::uint8_t { stay, approach };

/// An order as the systems hold it, from when it is accepted until another replaces it.
struct ParsedOrder {
  Order given;
  int number;  ///< Its index in `Scenario::orders`.
  int group;   ///< -1 for a selection.
  ParsedTactics tactics;
  Stance stance = parse_choice<Stance>(stance_choices(), given.stance, "orders.stance");
  Unreachable unreachable = parse_choice<Unreachable>(unreachable_choices(), given.unreachable, "orders.unreachable");

  /// Whether the units of a squad with these tactics of its own may exchange slots.
  bool swaps_slots(const ParsedTactics& squad) const {
    return squad.reassignment == Reassignment::swap && !squad.shape.keeps_layout && !given.repeat;
  }
  /// For two orders to the same units: whether they differ at most in when they are given.
  bool says_the_same_as(Order other) const {
    other.units = given.units;
    other.tick = given.tick;
    other.queued = given.queued;
    return other == given;
  }
};

}  // namespace muster
