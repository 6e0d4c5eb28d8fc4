#pragma once

#include <string>

#include "muster/base/keys.hpp"

namespace muster {

struct AssignmentConfig {
  std::string algorithm = "hungarian";
  std::string cost = "distance";
  std::string reassign = "never";
};

std::vector<Choice> algorithm_choices();
std::vector<Choice> cost_choices();
void describe(KeyVisitor& keys, AssignmentConfig& config);

}  // namespace muster
