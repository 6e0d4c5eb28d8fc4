#include "muster/spatial/disc_set.hpp"

#include <algorithm>

namespace muster {

void DiscSet::add(Vec2 centre, double radius) {
  centres_.push_back(centre);
  radii_.push_back(radius);
  link(static_cast<int>(centres_.size()) - 1);
  if (lists_.peak_size() <= lists_.bucket_count()) return;
  lists_ = BucketLists(4 * lists_.bucket_count());
  for (int disc = 0; disc < std::ssize(centres_); ++disc) link(disc);
}

void DiscSet::link(int disc) {
  for_buckets(centres_[disc], radii_[disc], [&](std::size_t bucket) { lists_.add(bucket, disc); });
}

double DiscSet::gap_to(Vec2 point, double limit) const {
  double least = limit;
  for_near(point, limit, [&](int, double gap) { least = std::min(least, gap); });
  return least;
}

}  // namespace muster
