#pragma once

#include <array>
#include <string>

#include "muster/base/keys.hpp"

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

}  // namespace muster
