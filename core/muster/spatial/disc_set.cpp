#include "muster/spatial/disc_set.hpp"

#include <algorithm>

namespace muster {

void DiscSet::add(Vec2 centre, double radius) {
  centres_.push_back(centre);
  radii_.push_back(radius);
  link(static_cast<int>(centres_.size()) - 1);
  if (links_.size() <= heads_.size()) return;
  heads_.assign(heads_.size() * 4, -1);
  links_.clear();
  for (int disc = 0; disc < std::ssize(centres_); ++disc) link(disc);
}

void DiscSet::link(int disc) {
  for_buckets(centres_[disc], radii_[disc], [&](std::size_t bucket) {
    links_.push_back({disc, heads_[bucket]});
    heads_[bucket] = static_cast<int>(links_.size()) - 1;
  });
}

double DiscSet::gap_to(Vec2 point, double limit) const {
  double least = limit;
  for_near(point, limit, [&](int, double gap) { least = std::min(least, gap); });
  return least;
}

}  // namespace muster
