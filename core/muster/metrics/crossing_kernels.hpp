#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "muster/base/vec2.hpp"
#include "muster/metrics/pair_set.hpp"

namespace muster {

/// Segments, one array for each coordinate.
struct SegmentColumns {
  /// Kernels read whole vectors, so the arrays run on past the last segment.
  static constexpr std::size_t kPadding = 8;
  std::vector<double> from_x, from_y, to_x, to_y;

  void resize(std::size_t count) {
    for (auto* column : {&from_x, &from_y, &to_x, &to_y}) column->resize(count + kPadding);
  }
  Vec2 from(std::size_t index) const { return {from_x[index], from_y[index]}; }
  Vec2 to(std::size_t index) const { return {to_x[index], to_y[index]}; }
  void set(std::size_t index, Vec2 from, Vec2 to) {
    from_x[index] = from.x;
    from_y[index] = from.y;
    to_x[index] = to.x;
    to_y[index] = to.y;
  }
};

/// How many of the segments in [begin, end) properly cross segment `index`.
std::int64_t count_crossers(const SegmentColumns& segments, std::size_t index, std::size_t begin, std::size_t end,
                            bool simd);

/// The segments of trails that touch one strip of the map, in order along it.
struct Strip {
  SegmentColumns segments;
  std::vector<int> owners;
  std::vector<int> ends;  ///< Segments from ends[i] on lie wholly beyond segment i. Always above i.
};

/// Adds the owners of each two segments of the strip that cross properly.
void add_crossing_owners(const Strip& strip, PairSet& crossed, bool simd);

}  // namespace muster
