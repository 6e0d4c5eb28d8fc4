#pragma once

#include <cstdint>
#include <vector>

#include "muster/io/maps/editor_node.hpp"

namespace muster {

constexpr std::uint32_t kFlippedHorizontally = 0x8000'0000U;
constexpr std::uint32_t kFlippedVertically = 0x4000'0000U;
constexpr std::uint32_t kFlippedDiagonally = 0x2000'0000U;

/// A global tile id without the four high bits that flip and rotate the tile.
constexpr std::uint32_t unflipped_tile_id(std::uint32_t id) { return id & 0x0FFF'FFFFU; }

/// The `count` global tile ids, with those bits, in the data of `holder`, which is `layer` or one of its chunks; 0 is
/// no tile.
std::vector<std::uint32_t> read_tile_ids(const EditorNode& layer, const EditorNode& holder, std::size_t count);

}  // namespace muster
