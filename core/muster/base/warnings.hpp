#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace muster {

using Warnings = std::vector<std::string>;

/// A warning that was already given is dropped.
inline void warn(Warnings& warnings, std::string warning) {
  if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(std::move(warning));
}

}  // namespace muster
