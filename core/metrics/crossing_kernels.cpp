#include "muster/metrics/crossing_kernels.hpp"

#include <algorithm>
#include <bit>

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

/// Bit k says whether segment `begin + k` crosses segment `index`, for up to 64 segments.
HWY_INLINE std::uint64_t crosser_bits(const SegmentColumns& segments, std::size_t index, std::size_t begin,
                                      std::size_t end) {
  const SegmentLanes d;
  const double* const from_x = segments.from_x.data();
  const double* const from_y = segments.from_y.data();
  const double* const to_x = segments.to_x.data();
  const double* const to_y = segments.to_y.data();
  const auto ax = hn::Set(d, from_x[index]), ay = hn::Set(d, from_y[index]);
  const auto bx = hn::Set(d, to_x[index]), by = hn::Set(d, to_y[index]);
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
  for (; begin < end; begin += 64) count += std::popcount(crosser_bits(segments, index, begin, end));
  return count;
}

void mark_crossers_in_lanes(const SegmentColumns& segments, std::span<const int> owners,
                            std::span<const std::size_t> ends, PairFlags& crossed) {
  for (std::size_t index = 0; index < owners.size(); ++index) {
    const int owner = owners[index];
    for (std::size_t begin = index + 1; begin < ends[index]; begin += 64) {
      for (auto bits = crosser_bits(segments, index, begin, ends[index]); bits != 0; bits &= bits - 1) {
        crossed.mark(owner, owners[begin + std::countr_zero(bits)]);
      }
    }
  }
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(count_crossers_in_lanes);
HWY_EXPORT(mark_crossers_in_lanes);

std::int64_t count_crossers(const SegmentColumns& segments, std::size_t index, std::size_t begin, std::size_t end,
                            bool simd) {
  return MUSTER_KERNEL(count_crossers_in_lanes, simd)(segments, index, begin, end);
}

void mark_crossers(const SegmentColumns& segments, std::span<const int> owners, std::span<const std::size_t> ends,
                   PairFlags& crossed, bool simd) {
  MUSTER_KERNEL(mark_crossers_in_lanes, simd)(segments, owners, ends, crossed);
}

}  // namespace muster
#endif
