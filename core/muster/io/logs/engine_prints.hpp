#pragma once

#include <string>
#include <vector>

#include "muster/io/text/text_chunks.hpp"

namespace muster {

/// Makes plain rows of what engines print: Unreal's prefix of time and category, and vectors written as (1, 2, 3) or
/// X=1 Y=2 Z=3. For lines of a time, a unit and a vector that have no header, returns the names of the columns.
std::vector<std::string> unpack_engine_prints(TextChunks& chunks);

}  // namespace muster
