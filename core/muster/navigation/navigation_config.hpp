#pragma once

#include <string>

#include "muster/base/keys.hpp"

namespace muster {

struct NavigationConfig {
  std::string method = "dijkstra";
  int searches_per_tick = 0;  ///< Cap on A* searches; 0 for none.
  bool commander = false;     ///< With "astar": one search for the group, which members follow at their offsets.

  /// False for "astar", which gives each unit a path.
  bool uses_field() const { return method != "astar"; }
};

/// The built-in methods.
std::vector<Choice> navigation_choices();
void describe(KeyVisitor& keys, NavigationConfig& config, std::vector<Choice> methods = navigation_choices());

}  // namespace muster
