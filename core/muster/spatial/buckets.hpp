#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "muster/base/assert.hpp"

namespace muster {

/// An inclusive range of buckets.
struct BucketRange {
  int first = 0;
  int last = 0;
};

/// Equal steps along a stretch of an axis. Never decreasing, so overlapping intervals share a bucket.
class BucketScale {
 public:
  /// Steps of `step`, or longer ones if there would be over `most` of them.
  BucketScale(double low, double high, double step, std::size_t most)
      : low_(low), per_cell_(1 / std::max(step, (high - low) / static_cast<double>(most))) {
    if (!std::isfinite(high - low + step)) throw std::domain_error("a unit's position is not a finite number");
    count_ = of(high) + 1;
  }

  int count() const { return count_; }
  int of(double value) const { return static_cast<int>((value - low_) * per_cell_); }
  BucketRange of(double low, double high) const { return {of(low), of(high)}; }

 private:
  double low_;
  double per_cell_;
  int count_ = 0;
};

/// A stable counting sort in which an item may fall into several buckets. Keeps its memory between sorts.
class Buckets {
 public:
  /// Puts each of `items` into the buckets `range_of(item)`.
  template <class Items, class RangeOf>
  void sort(const Items& items, int bucket_count, const RangeOf& range_of) {
    starts_.assign(bucket_count + 2, 0);
    for (const int item : items) {
      const BucketRange range = range_of(item);
      for (int bucket = range.first; bucket <= range.last; ++bucket) ++starts_[bucket + 2];
    }
    for (int bucket = 2; bucket < bucket_count + 2; ++bucket) starts_[bucket] += starts_[bucket - 1];
    items_.resize(starts_.back());
    for (const int item : items) {
      const BucketRange range = range_of(item);
      for (int bucket = range.first; bucket <= range.last; ++bucket) items_[starts_[bucket + 1]++] = item;
    }
  }

  std::span<const int> all() const { return items_; }
  /// Where a bucket starts in `all()`; `bucket` may be one past the last.
  std::size_t start(std::size_t bucket) const { return starts_[bucket]; }
  std::span<const int> operator[](std::size_t bucket) const {
    return all().subspan(start(bucket), start(bucket + 1) - start(bucket));
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<int> items_;
};

/// Buckets whose items come and go: a linked list for each, newest first, all in one array.
class BucketLists {
 public:
  explicit BucketLists(std::size_t bucket_count = 0) : heads_(bucket_count, -1) {}

  std::size_t bucket_count() const { return heads_.size(); }
  /// The most entries it has held at once.
  std::size_t peak_size() const { return links_.size(); }

  void add(std::size_t bucket, int item) {
    if (spare_ < 0) {
      links_.push_back({item, std::exchange(heads_[bucket], static_cast<int>(links_.size()))});
      return;
    }
    const int link = std::exchange(spare_, links_[spare_].next);
    links_[link] = {item, std::exchange(heads_[bucket], link)};
  }

  /// `item` must be in the bucket.
  void remove(std::size_t bucket, int item) {
    int* at = &heads_[bucket];
    while (*at >= 0 && links_[*at].item != item) at = &links_[*at].next;
    MUSTER_ASSERT(*at >= 0);
    const int link = std::exchange(*at, links_[*at].next);
    links_[link].next = std::exchange(spare_, link);
  }

  template <class Visit>
  void for_each(std::size_t bucket, const Visit& visit) const {
    for (int link = heads_[bucket]; link >= 0; link = links_[link].next) visit(links_[link].item);
  }

 private:
  struct Link {
    int item;
    int next;
  };
  std::vector<int> heads_;
  std::vector<Link> links_;
  int spare_ = -1;
};

}  // namespace muster
