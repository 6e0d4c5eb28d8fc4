#pragma once

#include <cstdint>
#include <string>

#include "muster/base/keys.hpp"

namespace muster {

enum class PathSearch : std::uint8_t { astar, jump_points };

struct NavigationConfig {
  std::string method = "dijkstra";
  int searches_per_tick = 0;  ///< Cap on path searches; 0 for none.
  bool commander = false;     ///< With no field: one search for the group, which members follow at their offsets.

  /// False for "astar" and "jps", which give each unit a path.
  bool uses_field() const { return method != "astar" && method != "jps"; }
  /// How units search for paths of their own, as they also do beside a field.
  PathSearch path_search() const { return method == "astar" ? PathSearch::astar : PathSearch::jump_points; }
};

/// The built-in methods.
std::vector<Choice> navigation_choices();
void describe(KeyVisitor& keys, NavigationConfig& config, std::vector<Choice> methods = navigation_choices());

}  // namespace muster
