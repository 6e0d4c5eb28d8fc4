#pragma once

#include <cstdint>
#include <string_view>

namespace muster {

/// Throws InputError, starting with `name`, unless a map of this size is within the limits.
void check_map_size(std::int64_t width, std::int64_t height, std::string_view name,
                    std::string_view remedy = "crop it or use larger cells");

}  // namespace muster
