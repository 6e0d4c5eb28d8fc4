#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/base/vec2.hpp"

// Two segments cross properly if each has its ends strictly on opposite sides of the other's line.
namespace muster {

/// Pairs of the lines from `starts[i]` to `ends[i]` that cross properly.
std::int64_t count_line_crossings(std::span<const Vec2> starts, std::span<const Vec2> ends, const Executor& executor);

/// Pairs of polylines of which one passes from one side of the other to the other side. Takes four bits for each pair.
std::int64_t count_trail_crossings(std::span<const std::vector<Vec2>> trails, const Executor& executor);

}  // namespace muster
