#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "muster/world/node_bits.hpp"
#include "muster/world/steps.hpp"

// Looking along a row or a column, 64 nodes at a time.
namespace muster {

/// Beside each node of a word, the bit of the node before it on its line, or after it.
inline std::uint64_t bits_before(const std::uint64_t* word) { return *word << 1 | word[-1] >> 63; }
inline std::uint64_t bits_after(const std::uint64_t* word) { return *word >> 1 | word[1] << 63; }

inline bool is_open(const NodeBits& bits, Cell node) {
  return (bits.rows.line(node.y)[(node.x + 1) >> 6] >> ((node.x + 1) & 63) & 1) != 0;
}

/// How many of the straight step `kStep` lead to the first node that is closed or among `marked(word, stride)`. May
/// give any number above `most` for one that is farther.
template <int kStep, class Marked>
int steps_to_stop(const NodeBits& bits, Cell from, int most, const Marked& marked) {
  constexpr bool kForward = kStep < 2;
  constexpr bool kAlongRow = kStep % 2 == 0;
  const NodeLines& lines = kAlongRow ? bits.rows : bits.columns;
  const int place = (kAlongRow ? from.x : from.y) + 1;
  const int bit = place & 63;
  const std::ptrdiff_t stride = lines.stride();
  const std::uint64_t* word = lines.line(kAlongRow ? from.y : from.x) + (place >> 6);
  std::uint64_t ahead = kForward ? ~std::uint64_t{1} << bit : ~(~std::uint64_t{0} << bit);
  for (int passed = kForward ? -bit : bit - 63; passed <= most; passed += 64, word += kForward ? 1 : -1) {
    const std::uint64_t stops = ahead & (~*word | marked(word, stride));
    if (stops != 0) return passed + (kForward ? std::countr_zero(stops) : std::countl_zero(stops));
    ahead = ~std::uint64_t{0};
  }
  return most + 1;
}

}  // namespace muster
