#include "muster/orders/order.hpp"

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

}  // namespace muster
