#include "muster/motion/orca_kernels.hpp"

#include "muster/base/simd.hpp"
#include "muster/motion/right_of_way.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/motion/orca_kernels.cpp"
#include <hwy/foreach_target.h>

#include "muster/motion/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

// Shares of two units' summed radii.
constexpr float kHardCore = 0.97F;  // Never entered. The give lets touching units slide past each other.
constexpr float kOverlapped = 0.96F;
constexpr float kEntangled = 0.85F;  // Only units spawned on top of each other are this close.
constexpr float kClose = 1.5F;

constexpr float kPassingBias = 0.03F;  // Tips a dead-centre meeting to the right.
constexpr float kYieldHorizons = 3;    // A unit makes way later than it would dodge.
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

struct Line {
  Point normal;
  Floats bound;
};

struct Lines {
  Line line[WallContacts::kMost + Neighbours::kMost];
  int count = 0;
};

struct Bodies {
  Point position;
  Floats radius;
  Ints rank;
  Point velocity;
  Point intent;
};

template <class At>
HWY_INLINE Bodies load_bodies(const At& at) {
  const Columns disc = load_columns([&](int lane) { return &at(lane).x; });
  const Columns motion = load_columns([&](int lane) { return &at(lane).velocity_x; });
  return {{disc.a, disc.b}, disc.c, hn::BitCast(IntTag(), disc.d), {motion.a, motion.b}, {motion.c, motion.d}};
}

// Incremental linear programming. Lines come most urgent first, and one that contradicts those before it is dropped.
HWY_INLINE Point nearest_allowed(Lines& lines, const Point& target, Floats top_speed) {
  Point velocity = target;
  for (int k = 0; k < lines.count; ++k) {
    Line& line = lines.line[k];
    const Mask violated = dot(line.normal, velocity) < line.bound - all(kTiny);
    if (!any(violated)) continue;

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
    Floats along = hn::Min(hn::Max(cross(line.normal, target), hn::Neg(within_speed)), within_speed);
    along = hn::Min(hn::Max(along, low), high);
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
  const Point velocity = nearest_allowed(lines, intent, top_speed);
  Floats share = all(1.0F);
  for (int k = 0; k < lines.count; ++k) {
    const Floats closing = dot(lines.line[k].normal, velocity);
    const Mask too_fast = closing < bounds[k] - all(3 * kTiny);
    if (any(too_fast)) share = hn::IfThenElse(too_fast, hn::Min(share, bounds[k] / closing), share);
  }
  return choose(unsafe, velocity * share, intent);
}

struct Pair {
  Point toward;  ///< Of length 1, from the unit to its neighbour.
  Floats distance;
  Floats inverse_distance;
  Floats touching;
};

HWY_INLINE Pair pair_of(const Bodies& self, const Bodies& other, Ints own_place, Ints other_place) {
  Point offset = other.position - self.position;
  const Mask coincident = dot(offset, offset) < all(1e-10F);
  if (any(coincident)) {
    // Any direction will do that the two see as opposite, and that differs from pair to pair.
    const Floats side = hn::IfThenElse(for_floats(own_place < other_place), all(1e-4F), all(-1e-4F));
    const Floats slope = hn::ConvertTo(FloatTag(), ((own_place + other_place) & all(7)) - all(3));
    offset = choose(coincident, {side, side * slope}, offset);
  }
  const Floats distance = hn::Sqrt(dot(offset, offset));
  const Floats inverse = all(1.0F) / distance;
  return {offset * inverse, distance, inverse, self.radius + other.radius};
}

// The tangent to the velocity obstacle nearest the relative velocity: a line on own minus other velocity.
HWY_INLINE Line obstacle_tangent(const Pair& pair, const Point& relative, Floats inverse_horizon, Mask sidestep) {
  const Floats sine = hn::Min(pair.touching * pair.inverse_distance, all(1.0F));
  const Floats cosine = hn::Sqrt(all(1.0F) - sine * sine);
  // In the pair's frame, from the centre of the disc that cuts the cone off at the horizon.
  const Floats closing = dot(pair.toward, relative);
  const Floats ahead = closing - pair.distance * inverse_horizon;
  const Floats aside = cross(pair.toward, relative) + all(kPassingBias) * hn::Max(closing, all(0.0F));
  const Floats span = hn::Sqrt(ahead * ahead + aside * aside) + all(kTiny);
  const Floats cut_off = pair.touching * inverse_horizon;
  const Mask braking = hn::AndNot(hn::And(sidestep, span < cut_off * all(1.5F)), ahead < hn::Neg(sine * span));

  const Floats inverse_span = all(1.0F) / span;
  const Floats forward = hn::IfThenElse(braking, ahead * inverse_span, hn::Neg(sine));
  const Floats rightward =
      hn::IfThenElse(braking, aside * inverse_span, hn::IfThenElse(aside < all(0.0F), hn::Neg(cosine), cosine));
  return {pair.toward * forward + right_of(pair.toward) * rightward,
          hn::IfThenElseZero(braking, forward * pair.distance * inverse_horizon + cut_off)};
}

// The two split the gap between their cores by last step's velocities, so a follower may use all of it.
HWY_INLINE Line contact_limit(const Pair& pair, const Bodies& self, const Bodies& other, Floats inverse_dt,
                              Floats top_speed, Mask apply) {
  const Floats whole = hn::Max(pair.distance - pair.touching * all(kHardCore), all(0.0F)) * inverse_dt;
  const Floats split = (whole + dot(pair.toward, self.velocity + other.velocity)) * all(0.5F);
  const Floats closing = hn::Min(hn::Max(split, all(0.0F)), whole);
  return {{hn::Neg(pair.toward.x), hn::Neg(pair.toward.y)},
          hn::IfThenElse(hn::And(apply, closing < top_speed), hn::Neg(closing), all(HalfPlanes::kAnything))};
}

HWY_INLINE Mask is_pressing(Ints rank) { return for_floats(hn::TestBit(rank, all(right_of_way::kPressing))); }
HWY_INLINE Mask is_resting(Ints rank) { return for_floats(rank > all(right_of_way::kFirstResting - 1)); }
HWY_INLINE Ints flag_if(Mask mask, std::int32_t flag) { return hn::IfThenElseZero(for_ints(mask), all(flag)); }

HWY_INLINE void solve_lanes(const OrcaBlock& block, int lane, OrcaResult& result) {
  const Bodies self = load_bodies([&](int i) -> const Body& { return block.bodies[block.first + lane + i]; });
  const Columns drive = load_columns([&](int i) { return &block.drives[lane + i]->wish_x; });
  const Point wish = {drive.a, drive.b};
  const Floats top_speed = drive.c;
  const Floats inverse_dt = all(block.inverse_dt);
  const Ints own_place = hn::Iota(IntTag(), block.first + lane);

  Lines soft;
  Lines hard;
  for (int k = 0; k < block.wall_count; ++k) {
    const auto load = [lane](const BlockOf<float>& values) HWY_ATTR { return hn::Load(FloatTag(), &values[lane]); };
    const HalfPlanes& wall = block.walls[k];
    soft.line[soft.count++] = hard.line[hard.count++] = {{load(wall.normal_x), load(wall.normal_y)}, load(wall.bound)};
  }

  Ints flags = all(0);
  Ints pusher = all(-1);
  Ints pusher_rank = self.rank;
  for (int k = 0; k < block.neighbours.count; ++k) {
    const std::int32_t* places = &block.neighbours.places[k][lane];
    const Ints place = hn::Load(IntTag(), places);
    const Mask present = for_floats(place != own_place);
    Bodies other = load_bodies([&](int i) -> const Body& { return block.bodies[places[i]]; });
    other.position.x = hn::IfThenElse(present, other.position.x, self.position.x + all(1e3F));
    const Pair pair = pair_of(self, other, own_place, place);

    const Mask stranger = for_floats(other.rank < all(0));
    const Mask outranked = hn::AndNot(stranger, for_floats(other.rank < self.rank));
    const Mask overlapping = hn::And(present, pair.distance < pair.touching * all(kOverlapped));
    const Mask yields = hn::And(outranked, is_pressing(other.rank));
    const Mask insists = hn::And(is_pressing(self.rank), for_floats(self.rank < other.rank));
    const Mask ignores = hn::AndNot(overlapping, hn::Or(insists, hn::AndNot(yields, is_resting(self.rank))));
    const Mask alone = hn::Or(hn::Or(yields, stranger), hn::AndNot(overlapping, is_resting(other.rank)));

    const Point relative = self.velocity - choose(yields, other.intent, other.velocity);
    const Mask sidestep = hn::Or(yields, dot(self.velocity, other.velocity) < all(0.0F));
    const Floats horizon = hn::IfThenElse(hn::Or(yields, insists), drive.d * all(kYieldHorizons), drive.d);
    Line line = obstacle_tangent(pair, relative, horizon, sidestep);
    const Floats unstick = hn::Max(pair.touching - pair.distance, all(0.0F)) * inverse_dt * all(0.5F);
    const Floats change = line.bound + hn::Min(unstick, top_speed) - dot(line.normal, relative);
    const Floats bound = dot(line.normal, self.velocity) + change * hn::IfThenElse(alone, all(1.0F), all(0.5F));
    line.bound = hn::IfThenElse(hn::AndNot(ignores, present), hn::Min(bound, top_speed), all(HalfPlanes::kAnything));
    soft.line[soft.count++] = line;

    const Mask solid = hn::And(present, pair.distance > pair.touching * all(kEntangled));
    hard.line[hard.count] = contact_limit(pair, self, other, inverse_dt, top_speed, solid);
    hard.count += any(hard.line[hard.count].bound > all(HalfPlanes::kAnything)) ? 1 : 0;

    const auto pushed = hn::And(for_ints(hn::And(yields, bound > all(kTiny))), other.rank < pusher_rank);
    pusher = hn::IfThenElse(pushed, place, pusher);
    pusher_rank = hn::IfThenElse(pushed, other.rank, pusher_rank);
    flags |= flag_if(hn::And(insists, dot(line.normal, wish) < bound), OrcaResult::kShoving) |
             flag_if(hn::And(outranked, pair.distance < pair.touching * all(kClose)), OrcaResult::kOutranked) |
             flag_if(overlapping, OrcaResult::kOverlapping);
  }

  const Point intent = nearest_allowed(soft, wish, top_speed);
  const Point velocity = nearest_safe(hard, intent, top_speed);
  // Adding zero turns -0, whose sign may depend on the instruction set, into 0.
  const auto store = [lane](Floats value, BlockOf<float>& to)
                         HWY_ATTR { hn::Store(value + all(0.0F), FloatTag(), &to[lane]); };
  store(velocity.x, result.velocity_x);
  store(velocity.y, result.velocity_y);
  store(intent.x, result.intent_x);
  store(intent.y, result.intent_y);
  hn::Store(pusher, IntTag(), &result.pusher[lane]);
  hn::Store(flags, IntTag(), &result.flags[lane]);
}

void solve_block(const OrcaBlock& block, OrcaResult& result) {
  for (int lane = 0; lane < kBlockSize; lane += kLanes) solve_lanes(block, lane, result);
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(solve_block);

void solve_orca(const OrcaBlock& block, bool simd, OrcaResult& result) {
  MUSTER_KERNEL(solve_block, simd)(block, result);
}

}  // namespace muster
#endif
