// The velocity nearest a preferred velocity within half-planes. Included once for each instruction set.
#if defined(MUSTER_MOTION_HALF_PLANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MUSTER_MOTION_HALF_PLANES_INL
#undef MUSTER_MOTION_HALF_PLANES_INL
#else
#define MUSTER_MOTION_HALF_PLANES_INL
#endif

#include "muster/motion/free/orca/orca_kernels.hpp"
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

/// The stretch of a line that earlier ones allow, measured to the right of its normal.
struct Stretch {
  Floats low;
  Floats high;
  Mask empty;
};

HWY_INLINE Stretch allowed_stretch(const Lines& lines, int k, Floats reach) {
  const Line& line = lines.line[k];
  Floats high = reach;
  Floats low = hn::Neg(high);
  Mask barred = none();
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
  return {low, high, hn::Or(barred, low > high + all(kTiny))};
}

HWY_INLINE Floats half_chord(const Line& line, Floats top_speed) {
  return hn::Sqrt(hn::Max(top_speed * top_speed - line.bound * line.bound, all(0.0F)));
}

// Incremental linear programming. Lines come most urgent first, and one that contradicts those before it is dropped.
// Where `preferred` is not allowed, the result is the allowed velocity nearest `target`.
HWY_INLINE Point nearest_allowed(Lines& lines, const Point& preferred, const Point& target, Floats top_speed) {
  Point velocity = preferred;
  for (int k = 0; k < lines.count; ++k) {
    Line& line = lines.line[k];
    const Mask violated = dot(line.normal, velocity) < line.bound - all(kTiny);
    if (!any(violated)) continue;

    // A unit that is squeezed may be asked for more than its speed; it then does what it can in that direction.
    const auto [low, high, barred] = allowed_stretch(lines, k, top_speed * all(3.0F));
    const Floats within_speed = half_chord(line, top_speed);
    const Floats along = clamp(clamp(cross(line.normal, target), hn::Neg(within_speed), within_speed), low, high);
    velocity = choose(hn::AndNot(barred, violated), line.normal * line.bound + right_of(line.normal) * along, velocity);
    line.bound = hn::IfThenElse(hn::And(barred, violated), all(HalfPlanes::kAnything), line.bound);
  }
  return velocity * (top_speed / hn::Max(hn::Sqrt(dot(velocity, velocity)), top_speed));
}

// The velocity within `top_speed` that meets every line and is nearest `target`, starting from the best without lines.
// Returns the lanes that have none; there `velocity` still meets the lines before the first that failed.
HWY_INLINE Mask meet_all(const Lines& lines, const Point& target, Floats top_speed, Point& velocity) {
  Mask failed = none();
  for (int k = 0; k < lines.count; ++k) {
    const Line& line = lines.line[k];
    const Mask violated = hn::AndNot(failed, dot(line.normal, velocity) < line.bound - all(kTiny));
    if (!any(violated)) continue;
    const auto [low, high, barred] = allowed_stretch(lines, k, half_chord(line, top_speed));
    failed = hn::Or(failed, hn::And(violated, hn::Or(barred, line.bound > top_speed)));
    const Floats along = clamp(cross(line.normal, target), low, high);
    velocity = choose(hn::AndNot(failed, violated), line.normal * line.bound + right_of(line.normal) * along, velocity);
  }
  return failed;
}

// ORCA as published: the allowed velocity nearest `target`, or if there is none, the one whose worst violation is
// least (section 5.3 of the paper). The first `walls` lines are never violated.
HWY_INLINE Point least_violating(const Lines& lines, int walls, const Point& preferred, const Point& target,
                                 Floats top_speed) {
  Point velocity = preferred * (top_speed / hn::Max(hn::Sqrt(dot(preferred, preferred)), top_speed));
  const Mask crowded = meet_all(lines, target, top_speed, velocity);
  if (!any(crowded)) return velocity;
  Floats worst = all(0.0F);
  Lines no_worse = lines;  // Where each earlier line is violated no more than the present one.
  for (int k = walls; k < lines.count; ++k) {
    const Line& line = lines.line[k];
    const Mask worsens = hn::And(crowded, line.bound - dot(line.normal, velocity) > worst + all(kTiny));
    if (!any(worsens)) continue;
    no_worse.count = k;
    for (int j = walls; j < k; ++j) {
      const Point normal = lines.line[j].normal - line.normal;
      const Floats size = hn::Sqrt(dot(normal, normal));
      const Floats inverse = all(1.0F) / hn::Max(size, all(kTiny));
      no_worse.line[j] = {
          normal * inverse,
          hn::IfThenElse(size > all(kTiny), (lines.line[j].bound - line.bound) * inverse, all(HalfPlanes::kAnything))};
    }
    Point best = line.normal * top_speed;
    const Mask lost_to_rounding = meet_all(no_worse, best * all(1e6F), top_speed, best);
    velocity = choose(hn::AndNot(lost_to_rounding, worsens), best, velocity);
    worst = hn::IfThenElse(worsens, line.bound - dot(line.normal, velocity), worst);
  }
  return velocity;
}

// Standing still meets every hard line, so slowing down is always safe, even where rounding dropped a line.
HWY_INLINE Point nearest_safe(Lines& lines, const Point& intent, Floats top_speed) {
  Floats bounds[WallContacts::kMost + Neighbours::kMost];
  Mask unsafe = none();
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
