#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "muster/base/assert.hpp"
#include "muster/world/best_first.hpp"

namespace muster {

/// A priority queue for keys that only rise: items fall into a ring of buckets, unordered within each.
template <class Item>
class BucketQueue {
 public:
  /// Empties the queue, keeping its memory. No key may exceed the lowest in the queue by more than `longest_step`.
  void reset(double bucket_width, double longest_step, double first_key = 0) {
    for (; current_ <= highest_; ++current_) bucket().clear();
    scale_ = 1 / bucket_width;
    const std::size_t count = std::bit_ceil(static_cast<std::size_t>(longest_step * scale_) + 3);
    if (count > buckets_.size()) buckets_.resize(count);
    mask_ = count - 1;
    current_ = number_of(first_key);
    highest_ = current_ - 1;
  }

  std::int64_t number_of(double key) const { return static_cast<std::int64_t>(key * scale_); }

  void push(double key, const Item& item) {
    // Rounding may put a key just below the bucket being emptied.
    const std::int64_t number = number_of(key) > current_ ? number_of(key) : current_;
    MUSTER_ASSERT(static_cast<std::size_t>(number - current_) <= mask_);
    buckets_[number & mask_].push_back(item);
    highest_ = number > highest_ ? number : highest_;
  }

  /// Moves on to the lowest bucket that holds anything; false if there is none.
  bool find_lowest() {
    while (current_ <= highest_ && bucket().empty()) ++current_;
    return current_ <= highest_;
  }

  /// The bucket last found, for the caller to empty.
  std::vector<Item>& bucket() { return buckets_[current_ & mask_]; }
  std::int64_t bucket_number() const { return current_; }

  // As the queue of a BestFirstSearch, which takes the newest of a bucket first.
  void add(Node node, double /*cost*/, double estimate) { push(estimate, node.cell); }
  Node lowest(const TerrainView& view) { return {bucket().back(), view.index(bucket().back())}; }
  void pop() { bucket().pop_back(); }

 private:
  std::vector<std::vector<Item>> buckets_;
  std::size_t mask_ = 0;
  double scale_ = 1;
  std::int64_t current_ = 0;
  std::int64_t highest_ = -1;
};

}  // namespace muster
