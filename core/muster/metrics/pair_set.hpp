#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace muster {

/// A set of unordered pairs, as a row of bits for each member. Many threads may read and add at once.
/// Every member counts as paired with itself.
class PairSet {
 public:
  explicit PairSet(std::size_t members)
      : members_(members), row_words_((members + 63) / 64), bits_(members * row_words_) {
    for (std::size_t member = 0; member < members; ++member) add(member, member);
  }

  static std::uint64_t bit_of(std::size_t member) { return std::uint64_t{1} << (member % 64); }
  std::size_t row_words() const { return row_words_; }
  /// The partners of `member` from 64 * `word` on.
  std::uint64_t partners(std::size_t member, std::size_t word) const {
    return bits_[member * row_words_ + word].load(kOrder);
  }
  bool contains(std::size_t a, std::size_t b) const { return (partners(a, b / 64) & bit_of(b)) != 0; }
  void add(std::size_t a, std::size_t b) {
    bits_[a * row_words_ + b / 64].fetch_or(bit_of(b), kOrder);
    bits_[b * row_words_ + a / 64].fetch_or(bit_of(a), kOrder);
  }
  /// Pairs of two different members.
  std::int64_t size() const {
    std::int64_t total = 0;
    for (const auto& word : bits_) total += std::popcount(word.load(kOrder));
    return (total - static_cast<std::int64_t>(members_)) / 2;
  }

 private:
  static constexpr auto kOrder = std::memory_order_relaxed;

  std::size_t members_;
  std::size_t row_words_;
  std::vector<std::atomic<std::uint64_t>> bits_;
};

}  // namespace muster
