#pragma once

#include <optional>
#include <string>

#include "muster/base/parameters.hpp"
#include "muster/units/orca_config.hpp"
#include "muster/units/tiles_config.hpp"

namespace muster {

struct MovementConfig {
  std::string model = "orca";
  std::string group_speed = "own";
  double straggler_boost = 1.25;
  int reread_ticks = 1;
  std::optional<double> direct_distance;
  double responsiveness = 8;
  double separation = 1.5;
  double alignment = 0.3;
  double cohesion = 0.1;
  double look_ahead = 2.2;
  double time_horizon = 0.5;
  TilesConfig tiles;
  bool terrain_slows = false;
  bool diagonals = true;
  OrcaConfig orca = {};
  ParameterValues parameters = {};

  friend bool operator==(const MovementConfig&, const MovementConfig&) = default;
};

/// The built-in models.
std::vector<Choice> movement_choices();
void describe(KeyVisitor& keys, MovementConfig& config, std::vector<Choice> models = movement_choices());

}  // namespace muster
