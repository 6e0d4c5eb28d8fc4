#pragma once

#include <string>

namespace muster {

/// As `sha256sum` prints it (FIPS 180-4).
std::string sha256(std::string bytes);

}  // namespace muster
