#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace muster {

/// One bit for each node, set where it is open, for searches that look along 64 nodes at a time. The lines are the
/// rows of a map or its columns. They and the places on them count from -1, a closed border.
class NodeLines {
 public:
  NodeLines(int lines, int length)
      : stride_((length + 1) / 64 + 2), words_(static_cast<std::size_t>(lines + 2) * stride_ + 1) {}

  /// Words from one line to the next. A word of zeros lies before and after each.
  int stride() const { return stride_; }
  /// Place p is bit (p + 1) % 64 of word (p + 1) / 64.
  const std::uint64_t* line(int number) const { return &words_[first_word(number)]; }
  /// Sets the places from `first` to `last` to `open(place)`.
  template <class Open>
  void set(int number, int first, int last, const Open& open) {
    for (int begin = first + 1; begin <= last + 1; begin = (begin | 63) + 1) {
      const int end = std::min(begin | 63, last + 1);
      std::uint64_t bits = 0;
      for (int bit = end; bit >= begin; --bit) bits = 2 * bits + (open(bit - 1) ? 1 : 0);
      const std::uint64_t mask = ~std::uint64_t{0} >> (63 - (end - begin));
      std::uint64_t& word = words_[first_word(number) + (begin >> 6)];
      word = (word & ~(mask << (begin & 63))) | bits << (begin & 63);
    }
  }

 private:
  std::size_t first_word(int number) const { return static_cast<std::size_t>(number + 1) * stride_ + 1; }

  int stride_;
  std::vector<std::uint64_t> words_;
};

struct NodeBits {
  NodeLines rows;
  NodeLines columns;
};

}  // namespace muster
