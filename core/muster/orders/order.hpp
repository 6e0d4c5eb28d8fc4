#pragma once

#include <optional>
#include <string>
#include <vector>

#include "muster/formation/play.hpp"
#include "muster/orders/tactics.hpp"

namespace muster {

struct Order {
  int tick = 0;
  std::string group;
  Vec2 goal;
  std::optional<double> facing;
  std::vector<Vec2> waypoints;
  double waypoint_radius = 2;
  bool queued = false;
  Play play;
  Tactics tactics;
  std::string stance = "attack";
  std::string unreachable = "stay";
};

enum class Unreachable : std::uint8_t { stay, approach };

std::vector<Choice> stance_choices();
std::vector<Choice> unreachable_choices();

/// An order as the systems hold it, from when it is accepted until another replaces it.
struct ParsedOrder {
  Order given;
  int number;  ///< Its index in `Scenario::orders`.
  int group;
  ParsedTactics tactics;
  std::string wording;  ///< Equal for two orders that differ at most in when they are given.
  Stance stance = parse_choice<Stance>(stance_choices(), given.stance, "orders.stance");
  Unreachable unreachable = parse_choice<Unreachable>(unreachable_choices(), given.unreachable, "orders.unreachable");
};

}  // namespace muster
