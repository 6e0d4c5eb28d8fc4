#pragma once

#include <array>
#include <optional>
#include <string>

#include "muster/base/keys.hpp"
#include "muster/base/parameters.hpp"
#include "muster/units/orca_config.hpp"

namespace muster {

struct TilesConfig {
  std::string step_aside = "distance";

  friend bool operator==(const TilesConfig&, const TilesConfig&) = default;
};

enum class StepAside : std::uint8_t { distance, path };
inline constexpr std::array<Choice, 2> kStepAsides = {{
    {"distance", "Nearest to its goal in a straight line; cheap."},
    {"path", "Shortest resulting path; accurate."},
}};

inline void describe(KeyVisitor& keys, TilesConfig& config) {
  keys.value({.name = "step_aside",
              .help = "How a unit that yields picks the cell to step aside to.",
              .choices = choices_of(kStepAsides)},
             &config.step_aside);
}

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
  bool knots = true;
  bool minds_traffic = true;

  friend bool operator==(const MovementConfig&, const MovementConfig&) = default;
};

/// The built-in models.
std::vector<Choice> movement_choices();
void describe(KeyVisitor& keys, MovementConfig& config, std::vector<Choice> models = movement_choices());

enum class GroupSpeedMode : std::uint8_t { own, slowest, slowest_boost };
GroupSpeedMode group_speed_mode(const MovementConfig& config);

}  // namespace muster
