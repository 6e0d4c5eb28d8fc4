// Shared by the motion kernels, in which each lane is one unit. Included once for each instruction set.
#if defined(MUSTER_MOTION_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MUSTER_MOTION_LANES_INL
#undef MUSTER_MOTION_LANES_INL
#else
#define MUSTER_MOTION_LANES_INL
#endif

#include <hwy/highway.h>

#include "muster/spatial/neighbour_grid.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::CappedTag<float, kBlockSize>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
using Mask = hn::Mask<FloatTag>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(FloatTag()));

HWY_INLINE Floats all(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Ints all(std::int32_t value) { return hn::Set(IntTag(), value); }
HWY_INLINE bool any(Mask mask) { return !hn::AllFalse(FloatTag(), mask); }
HWY_INLINE Mask none() { return hn::FirstN(FloatTag(), 0); }
HWY_INLINE Mask only_if(bool condition, Mask mask) { return condition ? mask : none(); }
HWY_INLINE Mask for_floats(hn::Mask<IntTag> mask) { return hn::RebindMask(FloatTag(), mask); }
HWY_INLINE hn::Mask<IntTag> for_ints(Mask mask) { return hn::RebindMask(IntTag(), mask); }

constexpr float kTiny = 1e-5F;

struct Point {
  Floats x, y;
};
HWY_INLINE Point operator+(const Point& a, const Point& b) { return {a.x + b.x, a.y + b.y}; }
HWY_INLINE Point operator-(const Point& a, const Point& b) { return {a.x - b.x, a.y - b.y}; }
HWY_INLINE Point operator*(const Point& a, Floats k) { return {a.x * k, a.y * k}; }
HWY_INLINE Floats dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y; }
HWY_INLINE Floats cross(const Point& a, const Point& b) { return a.x * b.y - a.y * b.x; }
HWY_INLINE Point right_of(const Point& a) { return {hn::Neg(a.y), a.x}; }
HWY_INLINE Point choose(Mask mask, const Point& yes, const Point& no) {
  return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y)};
}

HWY_INLINE Floats clamp(Floats value, Floats low, Floats high) { return hn::Min(hn::Max(value, low), high); }
HWY_INLINE Mask has_bit(Ints bits, std::int32_t bit) { return for_floats(hn::TestBit(bits, all(bit))); }

HWY_INLINE Floats load_lanes(const BlockOf<float>& values, int lane) { return hn::LoadU(FloatTag(), &values[lane]); }
/// Adding zero turns -0, whose sign may depend on the instruction set, into 0.
HWY_INLINE void store_lanes(Floats value, BlockOf<float>& to, int lane) {
  hn::StoreU(value + all(0.0F), FloatTag(), &to[lane]);
}

struct Columns {
  Floats a, b, c, d;
};

/// Four consecutive floats from `row(lane)` for each lane. Loads and shuffles beat four gathers several times over.
template <class Row, class Tag = FloatTag>
HWY_INLINE Columns load_columns(const Row& row) {
  const Tag tag;
#if HWY_TARGET == HWY_SCALAR
  const float* values = row(0);
  return {hn::LoadU(tag, values), hn::LoadU(tag, values + 1), hn::LoadU(tag, values + 2), hn::LoadU(tag, values + 3)};
#else
  const auto load = [&](int lane) HWY_ATTR {
    if constexpr (hn::MaxLanes(Tag()) == 8) {
      const hn::Half<Tag> half;
      return hn::Combine(tag, hn::LoadU(half, row(lane + 4)), hn::LoadU(half, row(lane)));
    } else {
      return hn::LoadU(tag, row(lane));
    }
  };
  const Floats r0 = load(0), r1 = load(1), r2 = load(2), r3 = load(3);
  const Floats ab02 = hn::InterleaveLower(tag, r0, r2), ab13 = hn::InterleaveLower(tag, r1, r3);
  const Floats cd02 = hn::InterleaveUpper(tag, r0, r2), cd13 = hn::InterleaveUpper(tag, r1, r3);
  return {hn::InterleaveLower(tag, ab02, ab13), hn::InterleaveUpper(tag, ab02, ab13),
          hn::InterleaveLower(tag, cd02, cd13), hn::InterleaveUpper(tag, cd02, cd13)};
#endif
}

/// A Body in each lane, but for its last row.
struct Bodies {
  Point position;
  Floats radius;
  Ints rank;
  Point velocity;
  Point intent;
  Point heading;
  Floats caution;
  Ints traits;
};

template <class At>
HWY_INLINE Bodies load_bodies(const At& at) {
  const Columns disc = load_columns([&](int lane) { return &at(lane).x; });
  const Columns motion = load_columns([&](int lane) { return &at(lane).velocity_x; });
  const Columns mind = load_columns([&](int lane) { return &at(lane).heading_x; });
  return {{disc.a, disc.b}, disc.c, hn::BitCast(IntTag(), disc.d), {motion.a, motion.b}, {motion.c, motion.d},
          {mind.a, mind.b}, mind.c, hn::BitCast(IntTag(), mind.d)};
}

/// A unit and one of its neighbours.
struct Pair {
  Mask present;
  Point toward;  ///< Of length 1, from the unit to its neighbour.
  Floats distance;
  Floats inverse_distance;
  Floats touching;
};

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
