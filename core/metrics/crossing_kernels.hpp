#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "muster/base/vec2.hpp"

namespace muster {

/// Segments, one array for each coordinate.
struct SegmentColumns {
  /// Kernels read whole vectors, so the arrays run on past the last segment.
  static constexpr std::size_t kPadding = 8;
  std::vector<double> from_x, from_y, to_x, to_y;

  void resize(std::size_t count) {
    for (auto* column : {&from_x, &from_y, &to_x, &to_y}) column->resize(count + kPadding);
  }
  void set(std::size_t index, Vec2 from, Vec2 to) {
    from_x[index] = from.x;
    from_y[index] = from.y;
    to_x[index] = to.x;
    to_y[index] = to.y;
  }
};

/// A flag for each unordered pair. Many threads may mark at once.
class PairFlags {
 public:
  explicit PairFlags(std::size_t count) : count_(count), flags_(index(count, 0)) {}

  void mark(std::size_t a, std::size_t b) { flags_[a > b ? index(a, b) : index(b, a)].store(1, kOrder); }
  /// Marked pairs of two different members.
  std::int64_t count() const {
    std::int64_t total = 0;
    for (std::size_t high = 0; high < count_; ++high) {
      for (std::size_t low = 0; low < high; ++low) total += flags_[index(high, low)].load(kOrder);
    }
    return total;
  }

 private:
  static constexpr auto kOrder = std::memory_order_relaxed;
  static std::size_t index(std::size_t high, std::size_t low) { return high * (high + 1) / 2 + low; }

  std::size_t count_;
  std::vector<std::atomic<std::uint8_t>> flags_;
};

/// How many of the segments in [begin, end) properly cross segment `index`.
std::int64_t count_crossers(const SegmentColumns& segments, std::size_t index, std::size_t begin, std::size_t end,
                            bool simd);

/// Marks the owners of each segment i and of those in (i, ends[i]) that properly cross it.
void mark_crossers(const SegmentColumns& segments, std::span<const int> owners, std::span<const std::size_t> ends,
                   PairFlags& crossed, bool simd);

}  // namespace muster
