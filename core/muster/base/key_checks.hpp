#pragma once

#include <functional>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"

namespace muster {

/// The values that are outside their key's range or choices, for a config that was filled in by code. Each line starts
/// with a key's path below `path`.
std::vector<std::string> find_value_faults(const std::string& path, const std::function<void(KeyVisitor&)>& describe);

}  // namespace muster
