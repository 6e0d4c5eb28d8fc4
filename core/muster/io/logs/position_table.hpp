#pragma once

#include "muster/io/logs/position_log.hpp"
#include "muster/io/text/text_chunks.hpp"

namespace muster {

/// The rows of a table or a PeTrack file, as they are written. `columns`, if any, replace its header.
PositionLog read_position_table(TextChunks chunks, const std::vector<std::string>& columns);

}  // namespace muster
