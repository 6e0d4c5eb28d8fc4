#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "muster/assignment/assignment_config.hpp"
#include "muster/base/keys.hpp"
#include "muster/formation/formation_config.hpp"
#include "muster/motion/movement_config.hpp"
#include "muster/navigation/navigation_config.hpp"
#include "muster/world/grid.hpp"

namespace muster {

/// How an order is carried out. A group overrides the scenario's, and an order its group's.
struct Tactics {
  FormationConfig formation;
  AssignmentConfig assignment;
  NavigationConfig navigation;
  MovementConfig movement;
};

struct UnitType {
  std::string name = "default";
  double radius = 0.35;
  double speed = 3.0;
  std::string mobility = "land";
  bool ghost = false;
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
  Tactics tactics;
};

struct Order {
  int tick = 0;
  std::string group;
  Vec2 goal;
  std::optional<double> facing;
  Tactics tactics;
};

struct Event {
  int tick = 0;
  std::string type;
  std::optional<Rect> rect;
  int weight = kWallWeight;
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

/// Every key but `map`, whose sources (files, generators) belong to the reader.
void describe(KeyVisitor& keys, Scenario& scenario);

/// What single keys' ranges cannot show, such as an order for an unknown group. Each line starts with a key's path.
std::vector<std::string> find_faults(const Scenario& scenario);

}  // namespace muster
