#pragma once

#include <cstdint>
#include <string_view>

#include "muster/io/text/json_text.hpp"

namespace muster {

constexpr int kSuiteVersion = 1;
/// They take turns, seed by seed.
constexpr int kSuiteFamilies = 12;

std::string_view suite_family(std::int64_t seed);

/// The keys of that seed's task. They may hold a workload, which is still to be drawn.
Json suite_instance(std::int64_t seed);

}  // namespace muster
