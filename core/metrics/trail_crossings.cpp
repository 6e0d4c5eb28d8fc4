#include <algorithm>
#include <numeric>

#include "muster/metrics/box.hpp"
#include "muster/metrics/buckets.hpp"
#include "muster/metrics/crossing_kernels.hpp"
#include "muster/metrics/crossings.hpp"

// Segments are cut into horizontal strips and sorted along each, so that those which may cross a segment follow it
// in one run of memory.
namespace muster {
namespace {

constexpr double kTrailStripHeight = 1;
constexpr double kTrailSortStep = 1.0 / 16;

/// All trails end to end. A segment is known by its first point.
struct TrailPoints {
  std::vector<Vec2> points;
  std::vector<int> owners;

  Box box_of(int segment) const {
    Box box;
    box.add(points[segment]);
    box.add(points[segment + 1]);
    return box;
  }
};

class StripSweep {
 public:
  void mark(const TrailPoints& trails, std::span<const int> strip, PairFlags& crossed, bool simd) {
    Box bounds;
    for (const int segment : strip) bounds.add(trails.box_of(segment));
    const BucketScale along(bounds.low.x, bounds.high.x, kTrailSortStep, 2 * strip.size());
    sorted_.sort(strip, along.count(), [&](int segment) {
      const int bucket = along.of(trails.box_of(segment).low.x);
      return BucketRange{bucket, bucket};
    });
    segments_.resize(strip.size());
    owners_.resize(strip.size());
    ends_.resize(strip.size());
    for (std::size_t rank = 0; rank < strip.size(); ++rank) {
      const int segment = sorted_.all()[rank];
      segments_.set(rank, trails.points[segment], trails.points[segment + 1]);
      owners_[rank] = trails.owners[segment];
      ends_[rank] = sorted_.start(along.of(trails.box_of(segment).high.x) + 1);
    }
    mark_crossers(segments_, owners_, ends_, crossed, simd);
  }

 private:
  Buckets sorted_;
  SegmentColumns segments_;
  std::vector<int> owners_;
  std::vector<std::size_t> ends_;
};

}  // namespace

std::int64_t count_trail_crossings(std::span<const std::vector<Vec2>> trails, const Executor& executor) {
  TrailPoints joined;
  std::vector<int> segments;
  Box bounds;
  for (std::size_t owner = 0; owner < trails.size(); ++owner) {
    for (const Vec2 point : trails[owner]) {
      if (!joined.owners.empty() && joined.owners.back() == static_cast<int>(owner)) {
        segments.push_back(static_cast<int>(joined.points.size()) - 1);
      }
      joined.points.push_back(point);
      joined.owners.push_back(static_cast<int>(owner));
      bounds.add(point);
    }
  }
  if (segments.empty()) return 0;

  const BucketScale down(bounds.low.y, bounds.high.y, kTrailStripHeight, segments.size());
  Buckets strips;
  strips.sort(segments, down.count(), [&](int segment) {
    const Box box = joined.box_of(segment);
    return down.of(box.low.y, box.high.y);
  });
  PairFlags crossed(trails.size());
  executor.for_chunks(down.count(), 16, [&](std::size_t begin, std::size_t end) {
    StripSweep sweep;
    for (std::size_t strip = begin; strip < end; ++strip) {
      if (!strips[strip].empty()) sweep.mark(joined, strips[strip], crossed, executor.simd());
    }
  });
  return crossed.count();
}

}  // namespace muster
