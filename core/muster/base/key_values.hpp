#pragma once

#include <functional>
#include <string>

#include "muster/base/keys.hpp"

namespace muster {

/// The values of all the keys that `describe_keys` lists, as bytes that are equal exactly if the values are.
std::string key_values(const std::function<void(KeyVisitor&)>& describe_keys);

}  // namespace muster
