#include <atomic>

#include "muster/metrics/crossing_kernels.hpp"
#include "muster/metrics/crossings.hpp"

namespace muster {

std::int64_t count_line_crossings(std::span<const Vec2> starts, std::span<const Vec2> ends, const Executor& executor) {
  SegmentColumns lines;
  lines.resize(starts.size());
  for (std::size_t line = 0; line < starts.size(); ++line) lines.set(line, starts[line], ends[line]);
  std::atomic<std::int64_t> total = 0;
  executor.for_chunks(starts.size(), 512, [&](std::size_t begin, std::size_t end) {
    for (std::size_t line = begin; line < end; ++line) total += count_crossers(lines, line, 0, line, executor.simd());
  });
  return total;
}

}  // namespace muster
