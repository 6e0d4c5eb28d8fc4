#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "muster/world/grid.hpp"

namespace muster {

/// Whether a unit is getting anywhere, under any model: it is while it reaches ground that it has not been on lately,
/// or comes nearer its aim than before. So neither standing nor going to and fro counts.
class Progress {
 public:
  /// Call a few times a second while it has somewhere to go. True if that is somewhere new.
  bool note(Vec2 position, Vec2 aim, int tick) {
    constexpr float kNearer = 0.25;
    const bool fresh = length_squared(aim - aim_) > 1;
    if (fresh) {
      *this = {};
      aim_ = aim;
    }
    const auto mark = static_cast<std::uint16_t>(1 + cell_of(position).x + 251 * cell_of(position).y);
    if (std::ranges::count(trail_, mark) == 0) {
      trail_[next_++ % trail_.size()] = mark;
      since_ = tick;
    }
    if (const auto gap = static_cast<float>(distance(position, aim)); gap < nearest_ - kNearer) {
      nearest_ = gap;
      since_ = tick;
    }
    return fresh;
  }
  /// For one that has been led aside, and may now have to go back the same way.
  void excuse(int tick) {
    since_ = tick;
    trail_ = {};
  }
  /// A short rest does not make up for a stall, since two units in the wrong order take turns at being home.
  void rest(int ticks, int tick) { since_ = std::min(since_ + 2 * ticks, tick); }
  /// The tick of its last progress.
  int since() const { return since_; }

 private:
  Vec2 aim_ = {-2, -2};
  std::array<std::uint16_t, 24> trail_ = {};
  float nearest_ = 1e9;
  int since_ = 0;
  std::uint8_t next_ = 0;
};

}  // namespace muster
