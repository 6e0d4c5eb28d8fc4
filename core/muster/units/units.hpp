#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "muster/navigation/flow_field.hpp"
#include "muster/navigation/methods.hpp"
#include "muster/units/movement_config.hpp"

namespace muster {

/// A point that a unit follows in place of its slot: its place in a marching formation, an enemy, a refuge.
/// The unit matches `velocity` and closes the gap, by a path of its own if the point is out of sight.
struct SteeringTarget {
  Vec2 position;
  Vec2 velocity;
};

/// Who set a unit's steering target. Of two in one tick, the later in this list prevails.
enum Steerer : std::uint8_t { kByNobody, kByModel, kByMarch, kByPlay, kByCombat, kByEvacuation, kByKnot };

struct MovementMethod;
struct NavigationMethod;

/// What units of one terrain view share under one order. Units with no order have a mission with no field.
struct Mission {
  std::shared_ptr<const TerrainView> view;
  std::shared_ptr<const FlowField> field;  ///< Towards the slots in sight of the goal; null with "astar".
  NavigationConfig navigation;
  MovementConfig movement;
  Vec2 goal;
  double formation_radius = 0;  ///< From the goal to the farthest slot.
  int order = -1;               ///< Missions of one order move as one group.
  /// Counts the missions of a run. An index is used again once its mission is over, so compare this too.
  std::int64_t serial = 0;
  bool swaps_slots = false;  ///< Whether its units of one type may exchange slots: `"reassign": "swap"`.
  /// The rows of the registry that `navigation` and `movement` name.
  const NavigationMethod* navigator = nullptr;
  const MovementMethod* model = nullptr;
  std::int64_t field_serial = 0;  ///< Changes with `field`. Compare this, since each copy of a simulation has its own.
  /// The map alone, if `view` also weighs the ground that other units take up.
  std::shared_ptr<const TerrainView> bare_view = {};

  const std::shared_ptr<const TerrainView>& map_view() const { return bare_view ? bare_view : view; }
};

/// Whether a unit fights and gives way: `orders.*.stance`.
enum class Stance : std::uint8_t { attack, move, hold };

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

/// How far a unit has got under an order that repeats.
struct Round {
  int stop = -1;  ///< The one that it is bound for, the goal being the last; -1 under any other order.
  int since = 0;  ///< The tick at which it set out for that, or began to dwell.
  int completed = 0;
  bool dwells = false;

  bool under_way() const { return stop >= 0; }
};

/// All units, one array for each field. A unit keeps its number for the whole run, also once removed.
struct Units {
  std::vector<Vec2> position;
  std::vector<Vec2> velocity;
  std::vector<double> radius;
  std::vector<double> speed;  ///< Top speed, in cells a second.
  std::vector<std::uint8_t> alive;
  std::vector<std::uint8_t> ghost;
  std::vector<int> type;
  std::vector<int> group;
  std::vector<int> mission;
  std::vector<std::uint8_t> has_slot;  ///< Without a slot or a steering target, a unit holds its ground.
  std::vector<Vec2> slot;
  std::vector<Steerer> steered_by;  ///< In this tick; true if it has a steering target.
  std::vector<SteeringTarget> steering_target;
  std::vector<double> acceleration;  ///< In cells a second squared, or kNoLimit.
  std::vector<double> turn_rate;     ///< In degrees a second, or kNoLimit.
  std::vector<std::uint8_t> holds;   ///< Whether it gives way to nobody: it has arrived under the stance "hold".
  std::vector<Stance> stance;        ///< That of its order; "move" becomes "attack" on arrival.
  std::vector<int> team;             ///< -1 for none.
  std::vector<std::uint8_t> aloft;   ///< Whether it is an aircraft. Those in the air and the others never meet.
  std::vector<int> party;  ///< Whom it takes orders with: its group, or a selection, numbered after the groups.
  std::vector<std::uint8_t> queued;  ///< Whether an order for it waits in a queue.
  std::vector<Round> round;

  std::size_t size() const { return position.size(); }

  /// Adds a unit at rest and returns its number.
  int add(Vec2 at, double unit_radius, double unit_speed) {
    position.push_back(at);
    velocity.emplace_back();
    radius.push_back(unit_radius);
    speed.push_back(unit_speed);
    alive.push_back(1);
    ghost.push_back(0);
    type.push_back(0);
    group.push_back(0);
    mission.push_back(0);
    has_slot.push_back(0);
    slot.push_back(at);
    steered_by.push_back(kByNobody);
    steering_target.emplace_back();
    acceleration.push_back(kNoLimit);
    turn_rate.push_back(kNoLimit);
    holds.push_back(0);
    stance.push_back(Stance::attack);
    team.push_back(-1);
    aloft.push_back(0);
    party.push_back(0);
    queued.push_back(0);
    round.emplace_back();
    return static_cast<int>(size()) - 1;
  }

  /// About where it comes to a halt if it brakes from now on.
  Vec2 halt(std::size_t unit) const {
    constexpr double kMargin = 1.1;
    return position[unit] + velocity[unit] * (kMargin * length(velocity[unit]) / (2 * acceleration[unit]));
  }

  bool enemies(std::size_t a, std::size_t b) const { return team[a] >= 0 && team[b] >= 0 && team[a] != team[b]; }

  bool arrived(std::size_t unit, double arrival_radius) const {
    return alive[unit] && has_slot[unit] && length_squared(position[unit] - slot[unit]) <= square(arrival_radius);
  }
};

}  // namespace muster
