#pragma once

#include <string>

#include "muster/base/keys.hpp"

namespace muster {

struct FormationConfig {
  std::string shape = "grid";
  double spacing = 1.5;
  std::vector<Vec2> slots;
};

std::vector<Choice> shape_choices();
void describe(KeyVisitor& keys, FormationConfig& config);

}  // namespace muster
