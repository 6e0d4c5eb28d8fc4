#pragma once

#include <cstdint>
#include <string>

#include "muster/base/keys.hpp"

namespace muster {

struct NavigationConfig {
  std::string method = "dijkstra";
  int searches_per_tick = 0;  ///< Cap on path searches; 0 for none.
  bool commander = false;     ///< With no field: one search for the group, which members follow at their offsets.

  friend bool operator==(const NavigationConfig&, const NavigationConfig&) = default;
};

/// The built-in methods.
std::vector<Choice> navigation_choices();
void describe(KeyVisitor& keys, NavigationConfig& config, std::vector<Choice> methods = navigation_choices());

}  // namespace muster
