#include <algorithm>
#include <bit>

#include "muster/metrics/crossing_kernels.hpp"
#include "muster/metrics/crossings.hpp"
#include "muster/spatial/box.hpp"
#include "muster/spatial/buckets.hpp"

// Segments are cut into horizontal strips and sorted along each, so that those which may cross a segment precede it
// in one run of memory.
namespace muster {
namespace {

constexpr double kTrailStripHeight = 1;
constexpr double kTrailSortStep = 1.0 / 16;
constexpr std::size_t kMostTrailColumns = 1 << 24;

/// All trails end to end. A segment is known by its first point.
struct TrailPoints {
  std::vector<Vec2> points;
  std::vector<int> owners;
  std::vector<BucketRange> columns;  ///< Where each segment begins and ends along x, in small steps.

  Box box_of(int segment) const {
    Box box;
    box.add(points[segment]);
    box.add(points[segment + 1]);
    return box;
  }
};

/// Keeps its memory from strip to strip.
class StripSorter {
 public:
  const Strip& sort(const TrailPoints& trails, std::span<const int> segments) {
    int first = trails.columns[segments[0]].first, last = first;
    for (const int segment : segments) {
      first = std::min(first, trails.columns[segment].first);
      last = std::max(last, trails.columns[segment].last);
    }
    // A sparse strip is not worth fine buckets.
    const int shift = static_cast<int>(std::bit_width((last - first) / (2 * segments.size())));
    const auto bucket_of = [&](int column) { return (column - first) >> shift; };
    sorted_.sort(segments, bucket_of(last) + 1, [&](int segment) {
      const int bucket = bucket_of(trails.columns[segment].first);
      return BucketRange{bucket, bucket};
    });
    strip_.segments.resize(segments.size());
    strip_.owners.resize(segments.size());
    strip_.ends.resize(segments.size());
    for (std::size_t rank = 0; rank < segments.size(); ++rank) {
      const int segment = sorted_.all()[rank];
      strip_.segments.set(rank, trails.points[segment], trails.points[segment + 1]);
      strip_.owners[rank] = trails.owners[segment];
      strip_.ends[rank] = static_cast<int>(sorted_.start(bucket_of(trails.columns[segment].last) + 1));
    }
    return strip_;
  }

 private:
  Buckets sorted_;
  Strip strip_;
};

void add_proper_crossings(std::span<const std::vector<Vec2>> trails, const Executor& executor, PairSet& crossed) {
  TrailPoints joined;
  std::vector<int> segments;
  std::size_t total = 0;
  for (const std::vector<Vec2>& trail : trails) total += trail.size();
  joined.points.reserve(total);
  joined.owners.reserve(total);
  segments.reserve(total);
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
  if (segments.empty()) return;

  const BucketScale down(bounds.low.y, bounds.high.y, kTrailStripHeight, segments.size());
  const BucketScale along(bounds.low.x, bounds.high.x, kTrailSortStep, kMostTrailColumns);
  joined.columns.resize(total);
  for (const int segment : segments) {
    const Box box = joined.box_of(segment);
    joined.columns[segment] = along.of(box.low.x, box.high.x);
  }
  Buckets strips;
  strips.sort(segments, down.count(), [&](int segment) {
    const Box box = joined.box_of(segment);
    return down.of(box.low.y, box.high.y);
  });
  executor.for_chunks(down.count(), executor.threads() > 1 ? 4 : down.count(), [&](std::size_t begin, std::size_t end) {
    StripSorter sorter;
    for (std::size_t strip = begin; strip < end; ++strip) {
      if (!strips[strip].empty()) add_crossing_owners(sorter.sort(joined, strips[strip]), crossed, executor.simd());
    }
  });
}

/// Off a grid, trails next to never meet exactly.
bool keep_to_a_grid(std::span<const std::vector<Vec2>> trails) {
  std::size_t points = 0;
  std::size_t on_grid = 0;
  for (const std::vector<Vec2>& trail : trails) {
    points += trail.size();
    on_grid += std::ranges::count_if(trail, [](Vec2 point) {
      return 2 * point.x == std::floor(2 * point.x) || 2 * point.y == std::floor(2 * point.y);
    });
  }
  return 10 * on_grid > points;
}

/// The trail moved to its right by `offset`.
std::vector<Vec2> beside(std::vector<Vec2> trail, double offset) {
  trail.erase(std::unique(trail.begin(), trail.end()), trail.end());
  const auto normal = [&](std::size_t step) {
    return right_of((trail[step + 1] - trail[step]) / distance(trail[step], trail[step + 1]));
  };
  std::vector<Vec2> moved;
  for (std::size_t point = 0; trail.size() > 1 && point < trail.size(); ++point) {
    const Vec2 before = normal(point == 0 ? 0 : point - 1);
    const Vec2 after = normal(std::min(point, trail.size() - 2));
    if (const double mitre = 1 + dot(before, after); mitre > 0.01) {
      moved.push_back(trail[point] + (before + after) * (offset / mitre));
    } else {
      moved.insert(moved.end(), {trail[point] + before * offset, trail[point] + after * offset});
    }
  }
  return moved;
}

}  // namespace

// Trails that meet at a point or share a stretch are each moved a hair to the right, and then to the left. Those that
// only touch come apart one of the two times.
std::int64_t count_trail_crossings(std::span<const std::vector<Vec2>> trails, const Executor& executor) {
  constexpr double kHair = 1e-5;
  const std::size_t count = trails.size();
  PairSet right(count);
  if (!keep_to_a_grid(trails)) {
    add_proper_crossings(trails, executor, right);
    return right.size();
  }
  PairSet left(count);
  for (const auto& [side, crossed] : {std::pair(kHair, &right), {-kHair, &left}}) {
    std::vector<std::vector<Vec2>> moved;
    moved.reserve(count);
    for (const std::vector<Vec2>& trail : trails)
      moved.push_back(beside(trail, side * (1 + static_cast<double>(moved.size()) / static_cast<double>(4 * count))));
    add_proper_crossings(moved, executor, *crossed);
  }
  std::int64_t both = 0;
  for (std::size_t trail = 0; trail < count; ++trail) {
    for (std::size_t word = 0; word < right.row_words(); ++word)
      both += std::popcount(right.partners(trail, word) & left.partners(trail, word));
  }
  return (both - static_cast<std::int64_t>(count)) / 2;
}

}  // namespace muster
