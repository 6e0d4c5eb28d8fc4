#pragma once

#include <cstdint>
#include <vector>

#include "muster/base/vec2.hpp"
#include "muster/spatial/buckets.hpp"

namespace muster {

/// Discs of any size on an unbounded plane, for asking what is near a point. They are numbered as they are added.
class DiscSet {
 public:
  /// Fastest when `bucket_size` is about the reach of a query.
  explicit DiscSet(double bucket_size) : bucket_size_(bucket_size) {}

  void add(Vec2 centre, double radius);

  /// Calls `visit(number, gap)`, maybe more than once, for each disc whose edge is nearer to `point` than `reach`.
  template <class Visit>
  void for_near(Vec2 point, double reach, const Visit& visit) const {
    for_buckets(point, reach, [&](std::size_t bucket) {
      lists_.for_each(bucket, [&](int disc) {
        const double gap = distance(point, centres_[disc]) - radii_[disc];
        if (gap < reach) visit(disc, gap);
      });
    });
  }

  /// From `point` to the nearest disc's edge, or `limit` if that is less.
  double gap_to(Vec2 point, double limit) const;
  bool clear_of(Vec2 centre, double radius) const { return gap_to(centre, radius) >= radius; }

 private:
  template <class Visit>
  void for_buckets(Vec2 centre, double reach, const Visit& visit) const {
    const auto bucket = [&](double at) { return static_cast<std::int64_t>(std::floor(at / bucket_size_)); };
    const std::int64_t left = bucket(centre.x - reach);
    const std::int64_t right = bucket(centre.x + reach);
    for (std::int64_t y = bucket(centre.y - reach), bottom = bucket(centre.y + reach); y <= bottom; ++y) {
      for (std::int64_t x = left; x <= right; ++x)
        visit(static_cast<std::size_t>(x + y * 7919) & (lists_.bucket_count() - 1));
    }
  }
  void link(int disc);

  double bucket_size_;
  BucketLists lists_{64};  ///< A power of two of them. Buckets that share one only cost a few more distances.
  std::vector<Vec2> centres_;
  std::vector<double> radii_;
};

}  // namespace muster
