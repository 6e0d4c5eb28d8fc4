#pragma once

#include "muster/assignment/algorithms.hpp"
#include "muster/formation/march_config.hpp"
#include "muster/formation/shapes.hpp"
#include "muster/motion/missions.hpp"
#include "muster/motion/movement_model.hpp"
#include "muster/navigation/methods.hpp"

namespace muster {

/// How an order is carried out. A group overrides the scenario's, and an order its group's.
struct Tactics {
  FormationConfig formation;
  AssignmentConfig assignment;
  NavigationConfig navigation;
  MovementConfig movement;
  MarchConfig march;
};

/// What tactics choose among, at first the built-in methods.
struct Methods {
  Catalogue<Shape> shapes = built_in_shapes();
  Catalogue<AssignmentAlgorithm> algorithms = built_in_algorithms();
  Catalogue<NavigationMethod> navigators = built_in_navigators();
  Catalogue<MovementMethod> models = built_in_models();
};

void describe(KeyVisitor& keys, Tactics& tactics, const Methods& methods);

/// Tactics with their names looked up and their choices parsed.
struct ParsedTactics : Tactics {
  /// Throws InputError for an unknown name. `methods` must outlive it.
  ParsedTactics(const Tactics& tactics, const Methods& methods);

  /// For units that have these tactics and no order.
  Missions::Brief idle_brief() const;
  /// Whether a squad with these tactics of its own, under an order with these, needs a matrix of route costs.
  bool costs_follow_routes(const ParsedTactics& squad) const {
    return squad.cost == TripCost::path || (squad.cost == TripCost::time && movement.terrain_slows);
  }

  const Shape& shape;
  const AssignmentAlgorithm& algorithm;
  const NavigationMethod& navigator;
  bool on_nodes;  ///< See MovementMethod::on_nodes.
  TripCost cost;
  Reassignment reassignment;
  OnLoss on_loss;
  MarchMode march_mode;
  Sizing sizing;
  Fitting fitting;
};

}  // namespace muster
