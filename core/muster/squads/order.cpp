#include "muster/squads/order.hpp"

namespace muster {

std::vector<Choice> stance_choices() {
  return {{"attack", "Fights what it meets."},
          {"move", "Fights nobody until it has arrived."},
          {"hold", "Once there, neither gives way nor chases."}};
}

std::vector<Choice> unreachable_choices() {
  return {{"stay", "Units that cannot reach it stay where they are."},
          {"approach", "The group forms up on the reachable ground nearest the goal."}};
}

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

}  // namespace muster
