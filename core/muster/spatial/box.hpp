#pragma once

#include <algorithm>
#include <limits>

#include "muster/base/vec2.hpp"

namespace muster {

/// The bounds of some points; empty at first.
struct Box {
  static constexpr double kFar = std::numeric_limits<double>::infinity();
  Vec2 low = {kFar, kFar};
  Vec2 high = {-kFar, -kFar};

  void add(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
  }
  void add(Vec2 point) { add(Box{point, point}); }
  Vec2 size() const { return high - low; }
};

}  // namespace muster
