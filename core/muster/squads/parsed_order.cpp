#include "muster/squads/parsed_order.hpp"

namespace muster {

ParsedTactics::ParsedTactics(const Tactics& tactics, const Methods& methods)
    : Tactics(tactics),
      shape(methods.shapes.named(formation.shape)),
      algorithm(methods.algorithms.named(assignment.algorithm)),
      navigator(methods.navigators.named(navigation.method)),
      model(methods.models.named(movement.model)),
      cost(parse_cost(assignment)),
      reassignment(parse_reassignment(assignment)),
      on_loss(parse_on_loss(formation)),
      march_mode(parse_mode(march)),
      sizing(parse_sizing(formation)),
      fitting(parse_fitting(formation)) {}

Mission ParsedTactics::idle_mission() const {
  Mission mission;
  mission.navigation = navigation;
  mission.movement = movement;
  mission.navigator = &navigator;
  mission.model = &model;
  return mission;
}

}  // namespace muster
