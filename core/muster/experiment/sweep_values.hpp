#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace muster {

/// The values of a comma-separated list whose items may be ranges: FIRST:LAST, FIRST:LAST:STEP or FIRST:LAST:xFACTOR.
/// Steps are exact in decimal. Throws InputError, starting with `key`.
std::vector<std::string> expand_values(std::string_view key, std::string_view list);

}  // namespace muster
