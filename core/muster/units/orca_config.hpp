#pragma once

#include <array>

#include "muster/base/keys.hpp"

namespace muster {

/// The rules that "orca" adds to reciprocal avoidance: a switch for each, followed by its main constants.
struct OrcaConfig {
  bool plain = false;
  bool contact_limit = true;
  double overlap = 0.05;
  bool closing_up = true;
  bool nearest_first = true;
  bool swerving = true;
  double keep_pace = 1.6;
  bool smoothing = true;
  double easing = 0.8;
  bool short_horizon = true;
  double mate_horizon = 0.2;
  double crowd_shortening = 1.5;
  bool streams = true;
  double stream_alignment = 1;
  double stream_spread = 0.15;
  bool queues = true;
  double queue_distance = 1.15;
  bool caution = true;
  double caution_distance = 1.1;
  bool lanes = true;
  double keep_right = 0.3;
  double lane_separation = 2.4;
  double lane_alignment = 1.3;
  double lane_pressure = 0.35;
  bool right_of_way = true;
  double press_after = 3;

  bool operator==(const OrcaConfig&) const = default;
};

inline constexpr std::array kOrcaRules = {
    &OrcaConfig::contact_limit, &OrcaConfig::closing_up,    &OrcaConfig::nearest_first, &OrcaConfig::swerving,
    &OrcaConfig::smoothing,     &OrcaConfig::short_horizon, &OrcaConfig::streams,       &OrcaConfig::queues,
    &OrcaConfig::caution,       &OrcaConfig::lanes,         &OrcaConfig::right_of_way};

/// The same with every switch off if it is `plain`.
OrcaConfig rules_in_force(OrcaConfig config);

void describe(KeyVisitor& keys, OrcaConfig& config);

}  // namespace muster
