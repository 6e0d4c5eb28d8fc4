#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

namespace muster {

/// The SplitMix64 finaliser: every input bit reaches every output bit.
constexpr std::uint64_t mix_bits(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/// Seeded random numbers with the same bits on every platform, which the standard distributions do not promise.
class Random {
 public:
  /// Streams of different names are independent, so drawing from one never shifts another.
  explicit constexpr Random(std::uint64_t seed, std::string_view stream = {}) : state_(mix_bits(seed)) {
    for (const char letter : stream) state_ = mix_bits(state_ + static_cast<unsigned char>(letter));
  }

  constexpr std::uint64_t bits() { return mix_bits(state_ += 0x9e3779b97f4a7c15); }
  /// In [low, high).
  constexpr double uniform(double low = 0, double high = 1) {
    return low + (high - low) * (static_cast<double>(bits() >> 11) * 0x1p-53);
  }
  /// In [0, count).
  constexpr int below(int count) { return static_cast<int>(bits() % static_cast<std::uint64_t>(count)); }

 private:
  std::uint64_t state_;
};

/// std::shuffle gives different orders with different standard libraries.
inline void shuffle_items(std::vector<int>& items, Random& random) {
  for (int i = static_cast<int>(items.size()) - 1; i > 0; --i) std::swap(items[i], items[random.below(i + 1)]);
}

}  // namespace muster
