#pragma once

#include <cstddef>
#include <cstdint>

// What the file readers refuse to exceed, each checked before the memory is asked for. docs/maps.md lists them.
namespace muster {

constexpr std::size_t kMebibyte = std::size_t{1} << 20;
constexpr std::size_t kMaxFileBytes = 128 * kMebibyte;
constexpr std::size_t kMaxMatrixFileBytes = 512 * kMebibyte;

constexpr int kMaxMapSide = 16384;
constexpr std::int64_t kMaxMapCells = 4096 * 4096;
/// Cells of all wall rectangles, or of all layers and objects of a Tiled map, together.
constexpr std::int64_t kMaxPaintedCells = 8 * kMaxMapCells;
constexpr std::size_t kMaxTilesets = 1000;
constexpr std::size_t kMaxTiledListSize = 200'000;  ///< Of layers, chunks, objects, corners or described tiles.

constexpr std::size_t kMaxCsvColumns = 1'000'000;
constexpr std::size_t kMaxPoints = 1'000'000;
constexpr std::size_t kMaxQueries = 1'000'000;
constexpr std::int64_t kMaxMatrixEntries = 5000 * 5000;

}  // namespace muster
