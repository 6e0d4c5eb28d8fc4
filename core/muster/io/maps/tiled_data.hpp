#pragma once

#include <cstdint>
#include <vector>

#include "muster/io/maps/tiled_node.hpp"

namespace muster {

/// A global tile id without the four high bits that flip and rotate the tile.
constexpr std::uint32_t unflipped_tile_id(std::uint32_t id) { return id & 0x0FFF'FFFFU; }

/// The `count` global tile ids in the data of `holder`, which is `layer` or one of its chunks; 0 is no tile.
std::vector<std::uint32_t> read_tile_ids(const TiledNode& layer, const TiledNode& holder, std::size_t count);

}  // namespace muster
