#include <algorithm>
#include <array>
#include <atomic>

#include "muster/metrics/crossing_kernels.hpp"
#include "muster/metrics/crossings.hpp"
#include "muster/spatial/box.hpp"

// Lines with like starts and like ends are bundled in a tree. The bounds of a bundle often show that a line crosses
// none or all of it; only the rest are tested one by one.
namespace muster {
namespace {

constexpr std::size_t kLeafLines = 128;

struct Interval {
  double low;
  double high;

  friend Interval operator-(Interval a, Interval b) { return {a.low - b.high, a.high - b.low}; }
  friend Interval operator*(Interval a, double k) {
    return {std::min(a.low * k, a.high * k), std::max(a.low * k, a.high * k)};
  }
  friend Interval operator*(Interval a, Interval b) {
    const Interval one = a * b.low, other = a * b.high;
    return {std::min(one.low, other.low), std::max(one.high, other.high)};
  }
};

Interval x_from(Vec2 origin, const Box& box) { return {box.low.x - origin.x, box.high.x - origin.x}; }
Interval y_from(Vec2 origin, const Box& box) { return {box.low.y - origin.y, box.high.y - origin.y}; }

class LineTree {
 public:
  LineTree(std::span<const Vec2> starts, std::span<const Vec2> ends) {
    // Bounds are tightest in a frame whose x axis is the way that the lines mostly run.
    Vec2 march;
    for (std::size_t line = 0; line < starts.size(); ++line) march += ends[line] - starts[line];
    const Vec2 forward = length_squared(march) > 1e-12 ? normalized(march) : Vec2{1, 0};
    const auto turned = [&](Vec2 point) { return Vec2{dot(forward, point), cross(forward, point)}; };
    double along = 0, across = 0, reach = 0;
    for (std::size_t line = 0; line < starts.size(); ++line) {
      const Line& added = lines_.emplace_back(Line{turned(starts[line]), turned(ends[line]), line});
      along += std::abs(added.to.x - added.from.x);
      across += std::abs(added.to.y - added.from.y);
      reach = std::max({reach, length_squared(added.from), length_squared(added.to)});
    }
    slope_ = across < along ? across / along : 1;
    doubt_ = 1e-12 * reach;
    build(0, lines_.size());
    columns_.resize(lines_.size());
    for (std::size_t rank = 0; rank < lines_.size(); ++rank) {
      columns_.set(rank, starts[lines_[rank].number], ends[lines_[rank].number]);
    }
  }

  /// How many of the lines before `rank`, in the tree's order, cross it.
  std::int64_t earlier_crossers(std::size_t rank, bool simd) const {
    std::int64_t count = 0;
    for (std::size_t at = 0; at < bundles_.size() && bundles_[at].begin < rank;) {
      const Bundle& bundle = bundles_[at];
      const std::size_t end = std::min(bundle.end, rank);
      const Crossed crossed = judge(lines_[rank], bundle);
      if (crossed == Crossed::all) count += static_cast<std::int64_t>(end - bundle.begin);
      if (crossed == Crossed::some && bundle.next == at + 1)
        count += count_crossers(columns_, rank, bundle.begin, end, simd);
      at = crossed == Crossed::some ? at + 1 : bundle.next;
    }
    return count;
  }

 private:
  struct Line {
    Vec2 from, to;
    std::size_t number;
  };
  /// Its halves follow it in `bundles_`, up to `next`.
  struct Bundle {
    Box from, to;
    std::size_t begin = 0, end = 0, next = 0;
  };
  enum class Crossed : std::uint8_t { none, some, all };

  void build(std::size_t begin, std::size_t end) {
    Bundle bundle = {{}, {}, begin, end};
    for (std::size_t rank = begin; rank < end; ++rank) {
      bundle.from.add(lines_[rank].from);
      bundle.to.add(lines_[rank].to);
    }
    const std::size_t at = bundles_.size();
    bundles_.push_back(bundle);
    if (end - begin > kLeafLines) {
      // Sliding an end along the march moves a line sideways only by its slope.
      const auto coordinates = [&](Vec2 from, Vec2 to) {
        return std::array{from.y, to.y, slope_ * from.x, slope_ * to.x};
      };
      const auto sizes = coordinates(bundle.from.size(), bundle.to.size());
      const auto widest = std::ranges::max_element(sizes) - sizes.begin();
      const std::size_t middle = (begin + end) / 2;
      std::ranges::nth_element(
          lines_.data() + begin, lines_.data() + middle, lines_.data() + end, {},
          [&](const Line& line) { return std::pair(coordinates(line.from, line.to)[widest], line.number); });
      build(begin, middle);
      build(middle, end);
    }
    bundles_[at].next = bundles_.size();
  }

  /// 0 unless rounding could not change it.
  int sign_of(Interval range) const { return int{range.low > doubt_} - int{range.high < -doubt_}; }

  Crossed judge(const Line& line, const Bundle& bundle) const {
    const Vec2 own = line.to - line.from;
    const auto side_of_line = [&](const Box& box) {
      return sign_of(y_from(line.from, box) * own.x - x_from(line.from, box) * own.y);
    };
    const int bundle_ends = side_of_line(bundle.from) * side_of_line(bundle.to);
    if (bundle_ends > 0) return Crossed::none;
    const auto side_of_bundle = [&](Vec2 point) {
      return sign_of(x_from(point, bundle.from) * y_from(point, bundle.to) -
                     y_from(point, bundle.from) * x_from(point, bundle.to));
    };
    const int own_ends = side_of_bundle(line.from) * side_of_bundle(line.to);
    if (own_ends > 0) return Crossed::none;
    return bundle_ends < 0 && own_ends < 0 ? Crossed::all : Crossed::some;
  }

  std::vector<Line> lines_;  ///< In the turned frame.
  SegmentColumns columns_;   ///< The same lines as they were given.
  std::vector<Bundle> bundles_;
  double slope_ = 1;
  double doubt_ = 0;
};

}  // namespace

std::int64_t count_line_crossings(std::span<const Vec2> starts, std::span<const Vec2> ends, const Executor& executor) {
  const LineTree tree(starts, ends);
  std::atomic<std::int64_t> total = 0;
  executor.for_chunks(starts.size(), 512, [&](std::size_t begin, std::size_t end) {
    std::int64_t count = 0;
    for (std::size_t rank = begin; rank < end; ++rank) count += tree.earlier_crossers(rank, executor.simd());
    total += count;
  });
  return total;
}

}  // namespace muster
