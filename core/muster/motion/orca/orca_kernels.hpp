#pragma once

#include "muster/spatial/neighbour_grid.hpp"
#include "muster/world/walls.hpp"

namespace muster {

/// For each unit of a block, the velocities v with normal . v >= bound.
struct alignas(32) HalfPlanes {
  static constexpr float kAnything = -1e9F;  ///< A bound that every velocity meets.
  BlockOf<float> normal_x;
  BlockOf<float> normal_y;
  BlockOf<float> bound;
};

struct OrcaBlock {
  const Body* bodies = nullptr;
  int first = 0;
  float inverse_dt = 0;
  int wall_count = 0;
  std::array<HalfPlanes, WallContacts::kMost> walls;
  Neighbours neighbours;
};

struct alignas(32) OrcaResult {
  enum Flag : std::int32_t {
    kShoving = 1,      ///< Its way leads through a unit of lower rank.
    kOutranked = 2,    ///< A unit of higher rank is close.
    kWedged = 8,       ///< Pressed by an urgent unit, and walls leave it no way to make way.
    kOverlapping = 4,  ///< By more than contact explains.
  };
  BlockOf<float> velocity_x;
  BlockOf<float> velocity_y;
  BlockOf<float> intent_x;
  BlockOf<float> intent_y;
  BlockOf<float> caution;
  BlockOf<std::int32_t> pusher;  ///< Place of the best-ranked unit that it has to make way for, or -1.
  BlockOf<std::int32_t> flags;
};

/// Chooses the velocities of one block: the nearest to each preferred velocity that reciprocal velocity obstacles
/// allow, then the nearest to that which cannot end in an overlap whatever the neighbours choose.
void solve_orca(const OrcaBlock& block, bool simd, OrcaResult& result);

}  // namespace muster
