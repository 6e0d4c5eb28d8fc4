#pragma once

#include "muster/io/text/json_text.hpp"

namespace muster {

/// Of a scenario with every default filled in, or of its `section`, the keys that the first release had, in its order.
/// Fingerprints hash these and what the user gave, so that a new key's default leaves stored plans, shards and journals
/// valid.
Json keys_of_first_release(const Json& resolved, const std::string& section = "");

}  // namespace muster
