// The velocity nearest a preferred velocity within half-planes. Included once for each instruction set.
#if defined(MUSTER_MOTION_HALF_PLANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MUSTER_MOTION_HALF_PLANES_INL
#undef MUSTER_MOTION_HALF_PLANES_INL
#else
#define MUSTER_MOTION_HALF_PLANES_INL
#endif

#include "muster/motion/orca/orca_kernels.hpp"
#include "muster/spatial/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

/// The velocities v with normal . v >= bound.
struct Line {
  Point normal;
  Floats bound;
};

struct Lines {
  Line line[WallContacts::kMost + Neighbours::kMost];
  int count = 0;
};

// Incremental linear programming. Lines come most urgent first, and one that contradicts those before it is dropped.
// Where `preferred` is not allowed, the result is the allowed velocity nearest `target`.
HWY_INLINE Point nearest_allowed(Lines& lines, const Point& preferred, const Point& target, Floats top_speed) {
  Point velocity = preferred;
  for (int k = 0; k < lines.count; ++k) {
    Line& line = lines.line[k];
    const Mask violated = dot(line.normal, velocity) < line.bound - all(kTiny);
    if (!any(violated)) continue;

    // A unit that is squeezed may be asked for more than its speed; it then does what it can in that direction.
    Floats high = top_speed * all(3.0F);
    Floats low = hn::Neg(high);
    Mask barred = hn::FirstN(FloatTag(), 0);
    for (int j = 0; j < k; ++j) {
      const Line& earlier = lines.line[j];
      const Floats slope = cross(line.normal, earlier.normal);
      const Floats lack = earlier.bound - line.bound * dot(line.normal, earlier.normal);
      const Mask parallel = hn::Abs(slope) <= all(kTiny);
      const Floats meeting = lack / hn::IfThenElse(parallel, all(1.0F), slope);
      low = hn::IfThenElse(slope > all(kTiny), hn::Max(low, meeting), low);
      high = hn::IfThenElse(slope < all(-kTiny), hn::Min(high, meeting), high);
      barred = hn::Or(barred, hn::And(parallel, lack > all(kTiny)));
    }
    barred = hn::Or(barred, low > high + all(kTiny));
    const Floats within_speed = hn::Sqrt(hn::Max(top_speed * top_speed - line.bound * line.bound, all(0.0F)));
    const Floats along = clamp(clamp(cross(line.normal, target), hn::Neg(within_speed), within_speed), low, high);
    velocity = choose(hn::AndNot(barred, violated), line.normal * line.bound + right_of(line.normal) * along, velocity);
    line.bound = hn::IfThenElse(hn::And(barred, violated), all(HalfPlanes::kAnything), line.bound);
  }
  return velocity * (top_speed / hn::Max(hn::Sqrt(dot(velocity, velocity)), top_speed));
}

// Standing still meets every hard line, so slowing down is always safe, even where rounding dropped a line.
HWY_INLINE Point nearest_safe(Lines& lines, const Point& intent, Floats top_speed) {
  Floats bounds[WallContacts::kMost + Neighbours::kMost];
  Mask unsafe = hn::FirstN(FloatTag(), 0);
  for (int k = 0; k < lines.count; ++k) {
    bounds[k] = lines.line[k].bound;
    unsafe = hn::Or(unsafe, dot(lines.line[k].normal, intent) < bounds[k] - all(kTiny));
  }
  if (!any(unsafe)) return intent;
  const Point velocity = nearest_allowed(lines, intent, intent, top_speed);
  Floats share = all(1.0F);
  for (int k = 0; k < lines.count; ++k) {
    const Floats closing = dot(lines.line[k].normal, velocity);
    const Mask too_fast = closing < bounds[k] - all(3 * kTiny);
    if (any(too_fast)) share = hn::IfThenElse(too_fast, hn::Min(share, bounds[k] / closing), share);
  }
  return choose(unsafe, velocity * share, intent);
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
