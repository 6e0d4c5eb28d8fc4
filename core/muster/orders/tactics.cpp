#include "muster/orders/tactics.hpp"

namespace muster {

void describe(KeyVisitor& keys, Tactics& tactics, const Methods& methods) {
  keys.nested({"formation", "The shape that the units take up."}, tactics.formation, methods.shapes.choices());
  keys.section({"assignment", "Which unit gets which slot."}, [&] {
    describe(keys, tactics.assignment, methods.algorithms.choices());
    describe_parameters(keys, tactics.assignment.parameters, methods.algorithms.rows());
  });
  keys.nested({"navigation", "How units find their way."}, tactics.navigation, methods.navigators.choices());
  keys.section({"movement", "How units move and avoid each other."}, [&] {
    describe(keys, tactics.movement, methods.models.choices());
    describe_parameters(keys, tactics.movement.parameters, methods.models.rows());
  });
  keys.nested({"march", "Whether and how the shape is kept on the way."}, tactics.march);
}

ParsedTactics::ParsedTactics(const Tactics& tactics, const Methods& methods)
    : Tactics(tactics),
      shape(methods.shapes.named(formation.shape)),
      algorithm(methods.algorithms.named(assignment.algorithm)),
      navigator(methods.navigators.named(navigation.method)),
      on_nodes(methods.models.named(movement.model).on_nodes),
      cost(parse_cost(assignment)),
      reassignment(parse_reassignment(assignment)),
      on_loss(parse_on_loss(formation)),
      march_mode(parse_mode(march)),
      sizing(parse_sizing(formation)),
      fitting(parse_fitting(formation)) {}

Missions::Brief ParsedTactics::idle_brief() const {
  Missions::Brief brief = {{}, &navigator, on_nodes};
  brief.pattern.navigation = navigation;
  brief.pattern.movement = movement;
  return brief;
}

}  // namespace muster
