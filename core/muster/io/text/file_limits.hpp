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
constexpr std::int64_t kMaxImagePixels = 8192 * 8192;
/// Cells of all wall rectangles, or of all layers and objects of an editor's map, together.
constexpr std::int64_t kMaxPaintedCells = 8 * kMaxMapCells;
/// Reading one entry of a list, such as a corner, counts as painting so many cells.
constexpr double kWorkOfListEntry = 16;
constexpr std::size_t kMaxLinkedFiles = 1000;
constexpr std::size_t kMaxEditorListSize = 200'000;  ///< Of layers, chunks, objects, corners or described tiles.
constexpr std::size_t kMaxShapeCorners = 4'000'000;
constexpr std::int64_t kMaxXmlMarks = 4'000'000;  ///< Tags and attributes.

constexpr std::size_t kMaxCsvColumns = 1'000'000;
constexpr std::size_t kMaxPoints = 1'000'000;
constexpr std::size_t kMaxQueries = 1'000'000;
constexpr std::int64_t kMaxMatrixEntries = 5000 * 5000;

}  // namespace muster
