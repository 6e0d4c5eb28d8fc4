#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "muster/base/vec2.hpp"

// The loops that run for every unit at every tick. Each unit has a lane and its own sums, so the vector width
// cannot change a result.
namespace muster {

/// Arrays by unit, for `record_strides`.
struct StrideColumns {
  const Vec2* position;
  const Vec2* slot;
  const double* home_squared;        ///< A unit farther from its slot than the root of this is away.
  const double* least_step_squared;  ///< Shorter steps have no heading.
  Vec2* previous;
  double* heading_x;
  double* heading_y;
  double* odometer;
  double* turned;  ///< Radians, to within 1e-5 a step.
  double* last_away_tick;
};

/// Adds the steps from `previous` to `position` of the units in [begin, end).
void record_strides(const StrideColumns& columns, std::size_t begin, std::size_t end, int tick, bool simd);

/// Lists in `found` the units in [begin, end) at least sqrt(`leash_squared`) from their `post`; returns how many.
std::size_t find_strays(const Vec2* position, const Vec2* post, const double* leash_squared, std::size_t begin,
                        std::size_t end, int* found, bool simd);

constexpr std::size_t kWindowTicks = 8;

/// One unit's positions over a window of ticks.
struct alignas(64) Track {
  std::array<double, kWindowTicks> x;
  std::array<double, kWindowTicks> y;
};

struct UnitPair {
  int first;
  int second;
};

struct Contacts {
  double closest_squared = 1;  ///< Least (distance / summed radii)², if under 1.
  std::array<std::int64_t, kWindowTicks> pairs = {};
  std::vector<UnitPair> close = {};
};

/// Adds to `contacts`, counting for each tick the pairs nearer than `share` of their summed radii.
/// Lists in `contacts.close` the pairs that were ever nearer than their summed `lookout`.
void measure_contacts(const Track* tracks, const double* radius, const double* lookout, std::span<const UnitPair> pairs,
                      double share, Contacts& contacts, bool simd);

}  // namespace muster
