#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "muster/base/keys.hpp"

namespace muster {

struct MarchConfig {
  std::string mode = "free";
  std::optional<double> speed;
  double turn_rate = 45;
  bool moderation = true;
  double moderation_time = 0.05;
  bool drift_correction = true;
  bool narrowing = true;
  std::optional<double> small_obstacle;
  bool hold = false;
  bool keep_out = false;

  friend bool operator==(const MarchConfig&, const MarchConfig&) = default;
};

enum class MarchMode : std::uint8_t { free, fixed, anchor };

MarchMode parse_mode(const MarchConfig& config);

void describe(KeyVisitor& keys, MarchConfig& config);

}  // namespace muster
