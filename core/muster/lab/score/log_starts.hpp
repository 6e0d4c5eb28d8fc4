#pragma once

#include <span>
#include <string>
#include <vector>

#include "muster/base/vec2.hpp"

namespace muster {

using NamedStart = std::pair<std::string, Vec2>;

/// Why a log's units do not start where those of an instance do, with the remedy; empty if they do, to within
/// `tolerance` on average.
std::string mismatch_of_starts(std::span<const NamedStart> logged, std::span<const NamedStart> instance,
                               double tolerance);

}  // namespace muster
