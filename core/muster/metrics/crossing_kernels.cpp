#include "muster/metrics/crossing_kernels.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "muster/base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/metrics/crossing_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using SegmentLanes = hn::CappedTag<double, SegmentColumns::kPadding>;
using Coordinates = hn::Vec<SegmentLanes>;

HWY_INLINE Coordinates cross_product(Coordinates ax, Coordinates ay, Coordinates bx, Coordinates by) {
  return hn::Sub(hn::Mul(ax, by), hn::Mul(ay, bx));
}

/// Bit k says whether segment `begin + k` crosses the one from `a` to `b`, for up to 64 segments.
HWY_INLINE std::uint64_t crosser_bits(Vec2 a, Vec2 b, const SegmentColumns& segments, std::size_t begin,
                                      std::size_t end) {
  const SegmentLanes d;
  const double* const from_x = segments.from_x.data();
  const double* const from_y = segments.from_y.data();
  const double* const to_x = segments.to_x.data();
  const double* const to_y = segments.to_y.data();
  const auto ax = hn::Set(d, a.x), ay = hn::Set(d, a.y), bx = hn::Set(d, b.x), by = hn::Set(d, b.y);
  const auto own_x = hn::Sub(bx, ax), own_y = hn::Sub(by, ay);
  const std::size_t count = std::min<std::size_t>(end - begin, 64);
  std::uint64_t bits = 0;
  for (std::size_t lane = 0; lane < count; lane += hn::Lanes(d)) {
    const auto cx = hn::LoadU(d, from_x + begin + lane), cy = hn::LoadU(d, from_y + begin + lane);
    const auto dx = hn::LoadU(d, to_x + begin + lane), dy = hn::LoadU(d, to_y + begin + lane);
    const auto other_x = hn::Sub(dx, cx), other_y = hn::Sub(dy, cy);
    const auto gap_x = hn::Sub(cx, ax), gap_y = hn::Sub(cy, ay);
    // Each product is negative when one segment's ends lie strictly on opposite sides of the other's line.
    const auto other_ends = hn::Mul(cross_product(own_x, own_y, gap_x, gap_y),
                                    cross_product(own_x, own_y, hn::Sub(dx, ax), hn::Sub(dy, ay)));
    const auto own_ends = hn::Mul(cross_product(gap_x, gap_y, other_x, other_y),
                                  cross_product(other_x, other_y, hn::Sub(bx, cx), hn::Sub(by, cy)));
    std::uint8_t mask[8] = {};
    hn::StoreMaskBits(d, hn::Lt(hn::Max(other_ends, own_ends), hn::Zero(d)), mask);
    bits |= std::uint64_t{mask[0]} << lane;
  }
  return bits & (~std::uint64_t{0} >> (64 - count));
}

std::int64_t count_crossers_in_lanes(const SegmentColumns& segments, std::size_t index, std::size_t begin,
                                     std::size_t end) {
  std::int64_t count = 0;
  for (; begin < end; begin += 64)
    count += std::popcount(crosser_bits(segments.from(index), segments.to(index), segments, begin, end));
  return count;
}

/// Rounding can make two stretches of one straight line seem to cross though they lie apart.
HWY_INLINE bool bounds_meet(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return std::max(std::min(a.x, b.x), std::min(c.x, d.x)) <= std::min(std::max(a.x, b.x), std::max(c.x, d.x)) &&
         std::max(std::min(a.y, b.y), std::min(c.y, d.y)) <= std::min(std::max(a.y, b.y), std::max(c.y, d.y));
}

/// Tests each segment against a window of earlier ones that may reach it. Where a crowd files along one line the
/// window is long, but most of its owners are already known to cross; then only the others' segments are picked out.
class StripSweep {
 public:
  StripSweep(const Strip& strip, PairSet& crossed)
      : strip_(strip),
        crossed_(crossed),
        present_(crossed.row_words()),
        latest_(64 * crossed.row_words(), -1),
        earlier_(strip.owners.size()) {}

  void run() {
    for (int index = 0; index < std::ssize(strip_.owners); ++index) {
      for (; strip_.ends[oldest_] <= index; ++oldest_) {
        const int leaving = strip_.owners[oldest_];
        present_[leaving / 64] &= ~(latest_[leaving] == oldest_ ? PairSet::bit_of(leaving) : 0);
      }
      const int owner = strip_.owners[index];
      if (picking_pays(owner, index - oldest_)) {
        test(index, picked_, 0, pick_other_owners(owner, index - oldest_));
      } else {
        test(index, strip_, oldest_, index);
      }
      earlier_[index] = std::exchange(latest_[owner], index);
      present_[owner / 64] |= PairSet::bit_of(owner);
    }
  }

 private:
  static constexpr int kLeastWindowToPick = 24;
  static constexpr int kTestsAPick = 4;

  std::uint64_t other_owners(int owner, std::size_t word) const {
    return present_[word] & ~crossed_.partners(owner, word);
  }

  bool picking_pays(int owner, int window) const {
    if (window < kLeastWindowToPick + 2 * std::ssize(present_)) return false;
    int count = 0;
    for (std::size_t word = 0; word < present_.size(); ++word) count += std::popcount(other_owners(owner, word));
    return count * kTestsAPick < window;
  }

  std::size_t pick_other_owners(int owner, std::size_t window) {
    if (picked_.owners.size() < window) {
      picked_.owners.resize(2 * window);
      picked_.segments.resize(2 * window);
    }
    std::size_t count = 0;
    for (std::size_t word = 0; word < present_.size(); ++word) {
      for (std::uint64_t bits = other_owners(owner, word); bits != 0; bits &= bits - 1) {
        const int other = static_cast<int>(64 * word) + std::countr_zero(bits);
        for (int index = latest_[other]; index >= oldest_; index = earlier_[index]) {
          picked_.segments.set(count, strip_.segments.from(index), strip_.segments.to(index));
          picked_.owners[count++] = other;
        }
      }
    }
    return count;
  }

  void test(int index, const Strip& others, std::size_t begin, std::size_t end) {
    const Vec2 from = strip_.segments.from(index), to = strip_.segments.to(index);
    const int owner = strip_.owners[index];
    for (; begin < end; begin += 64) {
      for (auto bits = crosser_bits(from, to, others.segments, begin, end); bits != 0; bits &= bits - 1) {
        const std::size_t hit = begin + std::countr_zero(bits);
        if (!crossed_.contains(owner, others.owners[hit]) &&
            bounds_meet(from, to, others.segments.from(hit), others.segments.to(hit))) {
          crossed_.add(owner, others.owners[hit]);
        }
      }
    }
  }

  const Strip& strip_;
  PairSet& crossed_;
  int oldest_ = 0;                      ///< Where the window begins.
  std::vector<std::uint64_t> present_;  ///< A bit for each owner with a segment in the window.
  std::vector<int> latest_;             ///< Each owner's last segment so far.
  std::vector<int> earlier_;            ///< For each segment, its owner's one before.
  Strip picked_;
};

void add_crossing_owners_in_lanes(const Strip& strip, PairSet& crossed) { StripSweep(strip, crossed).run(); }

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(count_crossers_in_lanes);
HWY_EXPORT(add_crossing_owners_in_lanes);

std::int64_t count_crossers(const SegmentColumns& segments, std::size_t index, std::size_t begin, std::size_t end,
                            bool simd) {
  return MUSTER_KERNEL(count_crossers_in_lanes, simd)(segments, index, begin, end);
}

void add_crossing_owners(const Strip& strip, PairSet& crossed, bool simd) {
  MUSTER_KERNEL(add_crossing_owners_in_lanes, simd)(strip, crossed);
}

}  // namespace muster
#endif
