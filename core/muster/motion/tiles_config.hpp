#pragma once

#include <string>

#include "muster/base/keys.hpp"

namespace muster {

struct TilesConfig {
  std::string step_aside = "distance";
};

inline void describe(KeyVisitor& keys, TilesConfig& config) {
  keys.value({.name = "step_aside",
              .help = "How a unit that yields picks the cell to step aside to.",
              .choices = {{"distance", "Nearest to its goal in a straight line; cheap."},
                          {"path", "Shortest resulting path; accurate."}}},
             &config.step_aside);
}

}  // namespace muster
