#include "muster/spatial/neighbour_grid.hpp"

#include <bit>
#include <limits>

#include "muster/base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/spatial/neighbour_kernels.cpp"
#include <hwy/foreach_target.h>

#include "muster/spatial/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

constexpr int kBatch = 4;
constexpr Body kOutOfRange = {.x = 1e12F};

HWY_INLINE void put_in_order(Ints& low, Ints& high) {
  const Ints lower = hn::Min(low, high);
  high = hn::Max(low, high);
  low = lower;
}

// Batcher's bitonic merge, counted from the back so that `Kept` need not be a power of two.
template <int Stride, int Kept>
HWY_INLINE void sort_bitonic(Ints (&keys)[Kept]) {
  HWY_UNROLL(24)
  for (int k = Stride; k < Kept; ++k) {
    if ((k & Stride) != 0) put_in_order(keys[Kept - 1 - k], keys[Kept - 1 - k + Stride]);
  }
  if constexpr (Stride > 1) sort_bitonic<Stride / 2>(keys);
}

/// Leaves the lowest of both in `best`, which is and stays sorted.
template <int Kept>
HWY_INLINE void keep_lowest(Ints (&best)[Kept], Ints (&batch)[kBatch]) {
  put_in_order(batch[0], batch[1]);
  put_in_order(batch[3], batch[2]);
  sort_bitonic<kBatch / 2>(batch);
  for (int i = 0; i < kBatch; ++i) best[Kept - 1 - i] = hn::Min(best[Kept - 1 - i], batch[i]);
  sort_bitonic<std::bit_floor(Kept - 1U)>(best);
}

// A candidate is one integer: the bits of its nearness, with its place in the lowest ones. A sorting network
// then keeps the best few in order, without a branch, and ties go to the lowest place.
template <int Kept, bool OneSize>
HWY_INLINE int select_for_lanes(const NeighbourQuery& query, int lane, Neighbours& neighbours) {
  constexpr std::int32_t kNone = std::numeric_limits<std::int32_t>::max();
  const int base = query.window.front().begin;
  const auto place_bits = static_cast<std::int32_t>(std::bit_ceil<std::uint32_t>(query.window.back().end - base) - 1);
  const Body* own = query.bodies + query.first + lane;
  const Columns self = load_columns([own](int i) { return &own[i].x; });
  const Ints own_place = hn::Iota(IntTag(), query.first + lane);
  const Floats above_zero = all(4.01F * query.largest_radius * query.largest_radius);
  const Floats range_squared = all(query.range * query.range);

  Ints best[Kept];
  // Among units of one size, the range is itself a key.
  const Ints too_far = OneSize ? hn::BitCast(IntTag(), range_squared) | all(place_bits) : all(kNone);
  for (Ints& key : best) key = too_far;
  for (const PlaceRange range : query.window) {
    Ints tag = all(range.begin - base);
    const Ints own_tag = own_place - all(base);
    for (int first = range.begin; first < range.end; first += kBatch) {
      Ints keys[kBatch];
      HWY_UNROLL(4)
      for (int i = 0; i < kBatch; ++i, tag += all(1)) {
        const Body& other = first + i < range.end ? query.bodies[first + i] : kOutOfRange;
        const Floats dx = all(other.x) - self.a;
        const Floats dy = all(other.y) - self.b;
        Floats nearness = dx * dx + dy * dy;
        auto unwanted = tag == own_tag;
        if constexpr (!OneSize) {
          const Floats touching = all(other.radius) + self.c;
          unwanted = hn::Or(unwanted, for_ints(nearness > range_squared));
          nearness += above_zero - touching * touching;
        }
        const Ints key = hn::Or(hn::AndNot(all(place_bits), hn::BitCast(IntTag(), nearness)), tag);
        keys[i] = hn::Or(key, hn::IfThenElseZero(unwanted, all(kNone)));
      }
      keep_lowest(best, keys);
    }
  }

  int count = 0;
  HWY_UNROLL(24)
  for (int k = 0; k < Kept; ++k) {
    const auto none = best[k] == too_far;
    count += hn::AllTrue(IntTag(), none) ? 0 : 1;
    hn::Store(hn::IfThenElse(none, own_place, (best[k] & all(place_bits)) + all(base)), IntTag(),
              &neighbours.places[k][lane]);
  }
  return count;
}

void select_for_block(const NeighbourQuery& query, Neighbours& neighbours) {
  neighbours.count = 0;
  for (int lane = 0; lane < kBlockSize; lane += kLanes) {
    const int count = query.one_size ? select_for_lanes<Neighbours::kUsual, true>(query, lane, neighbours)
                      : query.many   ? select_for_lanes<Neighbours::kMost, false>(query, lane, neighbours)
                                     : select_for_lanes<Neighbours::kUsual, false>(query, lane, neighbours);
    neighbours.count = HWY_MAX(neighbours.count, count);
  }
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(select_for_block);

void select_neighbours(const NeighbourQuery& query, bool simd, Neighbours& neighbours) {
  MUSTER_KERNEL(select_for_block, simd)(query, neighbours);
}

}  // namespace muster
#endif
