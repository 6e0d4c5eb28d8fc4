#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "muster/assignment/assignment_config.hpp"
#include "muster/assignment/roles.hpp"
#include "muster/base/keys.hpp"
#include "muster/formation/formation_config.hpp"
#include "muster/formation/march_config.hpp"
#include "muster/formation/play.hpp"
#include "muster/motion/movement_config.hpp"
#include "muster/navigation/navigation_config.hpp"
#include "muster/world/grid.hpp"

namespace muster {

constexpr int kMaxUnits = 1'000'000;
constexpr int kMaxTicks = 10'000'000;

/// How an order is carried out. A group overrides the scenario's, and an order its group's.
struct Tactics {
  FormationConfig formation;
  AssignmentConfig assignment;
  NavigationConfig navigation;
  MovementConfig movement;
  MarchConfig march;
};

struct CombatStats {
  double health = 100;
  double damage = 20;
  double range = 0.5;
  double sight = 8;
  int level = 1;
  double flee_below = 0.25;
};

struct UnitType {
  std::string name = "default";
  double radius = 0.35;
  double speed = 3.0;
  std::string mobility = "land";
  bool ghost = false;
  UnitRoles roles = {};
  CombatStats combat = {};

  bool afloat() const { return mobility == "boat"; }
};

struct Spawn {
  std::optional<Vec2> around;
  std::optional<Rect> rect;
  std::vector<Vec2> positions;
};

struct Contingent {
  std::string type = "default";
  int count = 1;
};

struct Group {
  std::string name;
  std::string type = "default";
  std::optional<int> count;
  std::vector<Contingent> units;
  Spawn spawn;
  std::string team;
  std::vector<std::string> members;  ///< Other groups, for a formation of formations. It then has no units of its own.
  Tactics tactics;
};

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
};

struct Event {
  int tick = 0;
  std::string type;
  std::optional<Rect> rect;
  std::optional<int> weight;
  std::string surface = "ground";
  std::string group;
  std::optional<int> count;
  std::string pick = "random";
  std::string unit_type;
  Spawn spawn;
};

struct Scenario {
  std::string name;
  std::int64_t seed = 1;
  int ticks = 6000;
  double dt = 0.05;
  std::string stop = "settled";
  double arrival_radius = 0.2;
  Grid map;
  std::vector<UnitType> unit_types = {UnitType{}};
  Tactics tactics;
  std::vector<Group> groups;
  std::vector<Order> orders;
  std::vector<Event> events;
};

/// The index of the item called `name`, or -1.
template <class Item>
int index_named(const std::vector<Item>& items, std::string_view name) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].name == name) return static_cast<int>(i);
  }
  return -1;
}

/// The units that a group starts with, in whichever way it lists them.
std::vector<Contingent> contingents_of(const Group& group);
/// The units that an "add_units" event brings to `group`.
Contingent contingent_of(const Event& event, const Group& group);

/// Every key but `map`, whose sources (files, generators) belong to the reader.
void describe(KeyVisitor& keys, Scenario& scenario);

/// What single keys' ranges cannot show, such as an order for an unknown group. Each line starts with a key's path.
std::vector<std::string> find_faults(const Scenario& scenario);
/// The same for one more order.
std::vector<std::string> find_faults(const Scenario& scenario, const Order& order);

}  // namespace muster
