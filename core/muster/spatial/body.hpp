#pragma once

#include <cstdint>

namespace muster {

/// A unit as the kernels see it, frozen for one step: one cache line, in rows of four that are loaded whole.
struct alignas(64) Body {
  enum Trait : std::int32_t {
    kUrgent = 1,     ///< Presses even on those who go its way.
    kStreaming = 2,  ///< On the way, rather than heading straight for its own slot.
    kNearWall = 4,
    kCalm = 8,  ///< Will not move unless pressed.
    kFirstMissionBit = 16,
  };

  float x = 0;
  float y = 0;
  float radius = 0;
  std::int32_t rank = 0;  ///< See right_of_way.hpp.

  float velocity_x = 0;
  float velocity_y = 0;
  float intent_x = 0;  ///< The velocity it chose last step, before contacts cut it short.
  float intent_y = 0;

  float heading_x = 0;  ///< Of length 1, or zero at rest.
  float heading_y = 0;
  float caution = 0;  ///< How many more followers are to be warned of oncoming traffic.
  std::int32_t traits = 0;

  // Read by the unit itself only.
  float wish_x = 0;
  float wish_y = 0;
  float top_speed = 1;
  float inverse_horizon = 1;
};

}  // namespace muster
