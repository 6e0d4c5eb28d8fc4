#include "muster/metrics/unit_kernels.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

#include "muster/base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/metrics/unit_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::CappedTag<double, 8>;
using Single = hn::CappedTag<double, 1>;

template <class D>
HWY_INLINE void load_points(D d, const Vec2* points, hn::Vec<D>& x, hn::Vec<D>& y) {
  hn::LoadInterleaved2(d, reinterpret_cast<const double*>(points), x, y);
}

template <class V>
HWY_INLINE V squared(V x, V y) {
  return hn::Add(hn::Mul(x, x), hn::Mul(y, y));
}

/// The angle in [0, pi] of (cosine, sine), both at any scale; 0 for zero. Hastings's polynomial for the arctangent.
template <class D, class V>
HWY_INLINE V angle_of(D d, V cosine, V sine) {
  const V run = hn::Abs(cosine);
  const V ratio = hn::Div(hn::Min(run, sine), hn::Max(hn::Max(run, sine), hn::Set(d, 1e-300)));
  const V ratio_squared = hn::Mul(ratio, ratio);
  V angle = hn::Set(d, 0.0208351);
  for (const double term : {-0.0851330, 0.1801410, -0.3302995, 0.9998660}) {
    angle = hn::Add(hn::Mul(angle, ratio_squared), hn::Set(d, term));
  }
  angle = hn::Mul(angle, ratio);
  angle = hn::IfThenElse(hn::Gt(sine, run), hn::Sub(hn::Set(d, std::numbers::pi / 2), angle), angle);
  return hn::IfThenElse(hn::Lt(cosine, hn::Zero(d)), hn::Sub(hn::Set(d, std::numbers::pi), angle), angle);
}

template <class D>
HWY_INLINE void record_lanes(D d, const StrideColumns& units, std::size_t at, double tick) {
  hn::Vec<D> x, y, other_x, other_y;
  load_points(d, units.position + at, x, y);
  load_points(d, units.slot + at, other_x, other_y);
  const auto away = hn::Gt(squared(hn::Sub(x, other_x), hn::Sub(y, other_y)), hn::LoadU(d, units.home_squared + at));
  hn::StoreU(hn::IfThenElse(away, hn::Set(d, tick), hn::LoadU(d, units.last_away_tick + at)), d,
             units.last_away_tick + at);

  load_points(d, units.previous + at, other_x, other_y);
  const auto step_x = hn::Sub(x, other_x);
  const auto step_y = hn::Sub(y, other_y);
  const auto step_squared = squared(step_x, step_y);
  if (hn::AllTrue(d, hn::Eq(step_squared, hn::Zero(d)))) return;
  std::copy_n(units.position + at, hn::Lanes(d), units.previous + at);
  hn::StoreU(hn::Add(hn::LoadU(d, units.odometer + at), hn::Sqrt(step_squared)), d, units.odometer + at);

  const auto headed = hn::Gt(step_squared, hn::LoadU(d, units.least_step_squared + at));
  const auto old_x = hn::LoadU(d, units.heading_x + at);
  const auto old_y = hn::LoadU(d, units.heading_y + at);
  const auto turn = angle_of(d, hn::Add(hn::Mul(old_x, step_x), hn::Mul(old_y, step_y)),
                             hn::Abs(hn::Sub(hn::Mul(old_x, step_y), hn::Mul(old_y, step_x))));
  hn::StoreU(hn::Add(hn::LoadU(d, units.turned + at), hn::IfThenElseZero(headed, turn)), d, units.turned + at);
  hn::StoreU(hn::IfThenElse(headed, step_x, old_x), d, units.heading_x + at);
  hn::StoreU(hn::IfThenElse(headed, step_y, old_y), d, units.heading_y + at);
}

void record_strides_in_lanes(StrideColumns units, std::size_t begin, std::size_t end, int tick) {
  for (; begin + hn::Lanes(Wide()) <= end; begin += hn::Lanes(Wide())) record_lanes(Wide(), units, begin, tick);
  for (; begin < end; ++begin) record_lanes(Single(), units, begin, tick);
}

template <class D>
HWY_INLINE std::uint64_t stray_bits(D d, const Vec2* position, const Vec2* post, const double* leash_squared) {
  hn::Vec<D> x, y, post_x, post_y;
  load_points(d, position, x, y);
  load_points(d, post, post_x, post_y);
  std::uint8_t bits[8] = {};
  hn::StoreMaskBits(d, hn::Ge(squared(hn::Sub(x, post_x), hn::Sub(y, post_y)), hn::LoadU(d, leash_squared)), bits);
  return bits[0];
}

std::size_t find_strays_in_lanes(const Vec2* position, const Vec2* post, const double* leash_squared, std::size_t begin,
                                 std::size_t end, int* found) {
  std::size_t count = 0;
  // A word of answers at a time: one hard-to-predict loop for 64 units.
  for (; begin < end; begin += 64) {
    const std::size_t last = std::min(end, begin + 64);
    std::uint64_t bits = 0;
    std::size_t at = begin;
    for (; at + hn::Lanes(Wide()) <= last; at += hn::Lanes(Wide())) {
      bits |= stray_bits(Wide(), position + at, post + at, leash_squared + at) << (at - begin);
    }
    for (; at < last; ++at) bits |= stray_bits(Single(), position + at, post + at, leash_squared + at) << (at - begin);
    for (; bits != 0; bits &= bits - 1) found[count++] = static_cast<int>(begin) + std::countr_zero(bits);
  }
  return count;
}

void measure_contacts_in_lanes(const Track* tracks, const double* radius, const double* lookout,
                               std::span<const UnitPair> pairs, double share, Contacts& contacts) {
  const Wide d;
  auto closest = hn::Set(d, contacts.closest_squared);
  alignas(64) std::array<double, kWindowTicks> counts = {};
  for (const UnitPair pair : pairs) {
    const Track& a = tracks[pair.first];
    const Track& b = tracks[pair.second];
    const auto touching_squared = hn::Set(d, square(radius[pair.first] + radius[pair.second]));
    const auto limit = hn::Mul(touching_squared, hn::Set(d, square(share)));
    auto nearest = hn::Set(d, HUGE_VAL);
    for (std::size_t tick = 0; tick < kWindowTicks; tick += hn::Lanes(d)) {
      const auto apart = squared(hn::Sub(hn::Load(d, &a.x[tick]), hn::Load(d, &b.x[tick])),
                                 hn::Sub(hn::Load(d, &a.y[tick]), hn::Load(d, &b.y[tick])));
      nearest = hn::Min(nearest, apart);
      hn::Store(hn::Add(hn::Load(d, &counts[tick]), hn::IfThenElseZero(hn::Lt(apart, limit), hn::Set(d, 1))), d,
                &counts[tick]);
    }
    closest = hn::Min(closest, hn::Div(nearest, touching_squared));
    if (!hn::AllFalse(d, hn::Lt(nearest, hn::Set(d, square(lookout[pair.first] + lookout[pair.second])))))
      contacts.close.push_back(pair);
  }
  contacts.closest_squared = hn::GetLane(hn::MinOfLanes(d, closest));
  for (std::size_t tick = 0; tick < kWindowTicks; ++tick)
    contacts.pairs[tick] += static_cast<std::int64_t>(counts[tick]);
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(record_strides_in_lanes);
HWY_EXPORT(find_strays_in_lanes);
HWY_EXPORT(measure_contacts_in_lanes);

void record_strides(const StrideColumns& columns, std::size_t begin, std::size_t end, int tick, bool simd) {
  MUSTER_KERNEL(record_strides_in_lanes, simd)(columns, begin, end, tick);
}

std::size_t find_strays(const Vec2* position, const Vec2* post, const double* leash_squared, std::size_t begin,
                        std::size_t end, int* found, bool simd) {
  return MUSTER_KERNEL(find_strays_in_lanes, simd)(position, post, leash_squared, begin, end, found);
}

void measure_contacts(const Track* tracks, const double* radius, const double* lookout, std::span<const UnitPair> pairs,
                      double share, Contacts& contacts, bool simd) {
  MUSTER_KERNEL(measure_contacts_in_lanes, simd)(tracks, radius, lookout, pairs, share, contacts);
}

}  // namespace muster
#endif
