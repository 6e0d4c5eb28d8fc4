#pragma once

#include <optional>
#include <string>
#include <vector>

#include "muster/assignment/algorithms.hpp"
#include "muster/formation/formation_config.hpp"
#include "muster/formation/march_config.hpp"
#include "muster/formation/play.hpp"
#include "muster/formation/shapes.hpp"
#include "muster/navigation/methods.hpp"
#include "muster/units/movement_model.hpp"

namespace muster {

/// How an order is carried out. A group overrides the scenario's, and an order its group's.
struct Tactics {
  FormationConfig formation;
  AssignmentConfig assignment;
  NavigationConfig navigation;
  MovementConfig movement;
  MarchConfig march;

  friend bool operator==(const Tactics&, const Tactics&) = default;
};

/// What tactics choose among, at first the built-in methods.
struct Methods {
  Catalogue<Shape> shapes = built_in_shapes();
  Catalogue<AssignmentAlgorithm> algorithms = built_in_algorithms();
  Catalogue<NavigationMethod> navigators = built_in_navigators();
  Catalogue<MovementMethod> models = built_in_models();
};

void describe(KeyVisitor& keys, Tactics& tactics, const Methods& methods);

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
  std::string stance = "attack";
  std::string unreachable = "stay";
  std::vector<int> units;  ///< A selection, in place of `group`.
  bool repeat = false;
  double dwell = 0;

  friend bool operator==(const Order&, const Order&) = default;
};

std::vector<Choice> stance_choices();
std::vector<Choice> unreachable_choices();

}  // namespace muster
