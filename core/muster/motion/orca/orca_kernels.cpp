// ORCA, after van den Berg, Guy, Lin and Manocha, "Reciprocal n-body collision avoidance" (2011).
#include "muster/motion/orca/orca_kernels.hpp"

#include "muster/base/simd.hpp"
#include "muster/motion/orca/right_of_way.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/motion/orca/orca_kernels.cpp"
#include <hwy/foreach_target.h>

#include "muster/motion/orca/half_planes-inl.hpp"
#include "muster/motion/orca/traffic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

// Shares of two units' summed radii.
constexpr float kHardCore = 0.95F;  // Never entered. The give lets touching units slide past each other.
constexpr float kOverlapped = 0.94F;
constexpr float kEntangled = 0.85F;  // Only units spawned on top of each other are this close.
constexpr float kClose = 1.9F;

// Shares of a unit's top speed.
constexpr float kWalking = 0.3F;
constexpr float kCreeping = 0.12F;  // A unit in a queue stands still rather than shuffle this slowly.

constexpr float kPassingBias = 0.03F;  // Tips a dead-centre meeting to the right.
constexpr float kYieldHorizons = 4;    // A unit makes way later than it would dodge.
constexpr float kSameWay = 0.6F;       // Cosine between the headings of units that queue rather than press.
constexpr float kKeepPace = 1.6F;      // Aiming beyond its preferred velocity makes a unit swerve rather than brake.
constexpr float kEasing = 0.45F;       // Share of a change of mind that takes effect in one step.

HWY_INLINE Pair pair_of(const Bodies& self, const Bodies& other, Ints own_place, Ints other_place) {
  const Mask present = for_floats(own_place != other_place);
  Point offset = other.position - self.position;
  offset.x = hn::IfThenElse(present, offset.x, all(1e3F));
  const Mask coincident = dot(offset, offset) < all(1e-10F);
  if (any(coincident)) {
    // Any direction will do that the two see as opposite, and that differs from pair to pair.
    const Floats side = hn::IfThenElse(for_floats(own_place < other_place), all(1e-4F), all(-1e-4F));
    const Floats slope = hn::ConvertTo(FloatTag(), ((own_place + other_place) & all(7)) - all(3));
    offset = choose(coincident, {side, side * slope}, offset);
  }
  const Floats distance = hn::Sqrt(dot(offset, offset));
  const Floats inverse = all(1.0F) / distance;
  return {present, offset * inverse, distance, inverse, self.radius + other.radius};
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
                              Floats top_speed) {
  const Mask solid = hn::And(pair.present, pair.distance > pair.touching * all(kEntangled));
  const Floats whole = hn::Max(pair.distance - pair.touching * all(kHardCore), all(0.0F)) * inverse_dt;
  const Floats split = (whole + dot(pair.toward, self.velocity + other.velocity)) * all(0.5F);
  const Floats closing = clamp(split, all(0.0F), whole);
  return {{hn::Neg(pair.toward.x), hn::Neg(pair.toward.y)},
          hn::IfThenElse(hn::And(solid, closing < top_speed), hn::Neg(closing), all(HalfPlanes::kAnything))};
}

HWY_INLINE Mask is_resting(Ints rank) { return for_floats(rank > all(right_of_way::kFirstResting - 1)); }
HWY_INLINE Ints flag_if(Mask mask, std::int32_t flag) { return hn::IfThenElseZero(for_ints(mask), all(flag)); }

/// The share of responsibility that each of the two takes. With none of these set it is half each, which is plain ORCA.
struct Responsibility {
  Mask outranked;
  Mask overlapping;
  Mask yields;   ///< Gets out of the way of where the other wants to go.
  Mask insists;  ///< Leaves it all to the other.
  Mask ignores;
  Mask alone;  ///< Does it all.
};

HWY_INLINE Responsibility responsibility_of(const Bodies& self, const Bodies& other, const Pair& pair) {
  const Mask stranger = for_floats(other.rank < all(0));
  const Mask outranked = hn::AndNot(stranger, for_floats(other.rank < self.rank));
  const Mask at_odds = dot(self.heading, other.heading) < all(kSameWay);
  const auto presses = [at_odds](const Bodies& body) HWY_ATTR {
    return hn::And(has_bit(body.rank, right_of_way::kPressing), hn::Or(at_odds, has_bit(body.traits, Body::kUrgent)));
  };
  const Mask overlapping = pair.distance < pair.touching * all(kOverlapped);
  const Mask yields = hn::And(outranked, presses(other));
  const Mask insists = hn::And(for_floats(self.rank < other.rank), presses(self));
  return {.outranked = outranked,
          .overlapping = overlapping,
          .yields = yields,
          .insists = insists,
          .ignores = hn::AndNot(overlapping, hn::Or(insists, hn::AndNot(yields, is_resting(self.rank)))),
          .alone = hn::Or(hn::Or(yields, stranger), hn::AndNot(overlapping, is_resting(other.rank)))};
}

/// The last row of Body.
struct Drive {
  Point preferred;
  Floats top_speed;
  Floats inverse_horizon;
};

HWY_INLINE Line orca_line(const Bodies& self, const Bodies& other, const Pair& pair, const Responsibility& duty,
                          const Drive& drive, Floats inverse_dt) {
  const Point relative = self.velocity - choose(duty.yields, other.intent, other.velocity);
  const Mask sidestep = hn::Or(duty.yields, dot(self.velocity, other.velocity) < all(0.0F));
  const Floats urgency = hn::IfThenElse(hn::Or(duty.yields, duty.insists), all(kYieldHorizons), all(1.0F));
  const Line tangent = obstacle_tangent(pair, relative, drive.inverse_horizon * urgency, sidestep);
  const Floats unstick = clamp((pair.touching - pair.distance) * inverse_dt * all(0.5F), all(0.0F), drive.top_speed);
  const Floats change = tangent.bound + unstick - dot(tangent.normal, relative);
  const Floats share = hn::IfThenElse(duty.alone, all(1.0F), all(0.5F));
  return {tangent.normal, hn::Min(dot(tangent.normal, self.velocity) + change * share, drive.top_speed)};
}

/// All that a unit learns from its walls and neighbours.
struct Survey {
  HWY_INLINE Survey() : flags(all(0)), pusher(all(-1)), pusher_traits(all(0)), way_out{all(0.0F), all(0.0F)} {}

  Lines soft;  ///< Walls and velocity obstacles.
  Lines hard;  ///< Walls and contact limits.
  Traffic traffic;
  Ints flags;
  Ints pusher;
  Ints pusher_traits;
  Point way_out;  ///< The normal of the pusher's line.
};

HWY_INLINE void survey_lanes(const OrcaBlock& block, int lane, const Bodies& self, const Drive& drive, Survey& survey) {
  Lines& soft = survey.soft;
  Lines& hard = survey.hard;
  for (int k = 0; k < block.wall_count; ++k) {
    const auto load = [lane](const BlockOf<float>& values) HWY_ATTR { return hn::Load(FloatTag(), &values[lane]); };
    const HalfPlanes& wall = block.walls[k];
    soft.line[soft.count++] = hard.line[hard.count++] = {{load(wall.normal_x), load(wall.normal_y)}, load(wall.bound)};
  }
  const Floats anything = all(HalfPlanes::kAnything);
  const Mask by_wall = (block.wall_count > 0 ? soft.line[0].bound : anything) > anything;
  const Floats inverse_dt = all(block.inverse_dt);
  const Ints own_place = hn::Iota(IntTag(), block.first + lane);
  Ints pusher_rank = self.rank;

  for (int k = 0; k < block.neighbours.count; ++k) {
    const std::int32_t* places = &block.neighbours.places[k][lane];
    const Ints place = hn::Load(IntTag(), places);
    const Bodies other = load_bodies([&](int i) -> const Body& { return block.bodies[places[i]]; });
    const Pair pair = pair_of(self, other, own_place, place);
    const Responsibility duty = responsibility_of(self, other, pair);
    survey.traffic.notice(self, other, pair, drive.top_speed, by_wall);

    const Line line = orca_line(self, other, pair, duty, drive, inverse_dt);
    soft.line[soft.count++] = {line.normal,
                               hn::IfThenElse(hn::AndNot(duty.ignores, pair.present), line.bound, anything)};
    hard.line[hard.count] = contact_limit(pair, self, other, inverse_dt, drive.top_speed);
    hard.count += any(hard.line[hard.count].bound > anything) ? 1 : 0;

    const auto pushed = hn::And(for_ints(hn::And(duty.yields, line.bound > all(kTiny))), other.rank < pusher_rank);
    survey.pusher = hn::IfThenElse(pushed, place, survey.pusher);
    survey.pusher_traits = hn::IfThenElse(pushed, other.traits, survey.pusher_traits);
    survey.way_out = choose(for_floats(pushed), line.normal, survey.way_out);
    pusher_rank = hn::IfThenElse(pushed, other.rank, pusher_rank);
    survey.flags |=
        flag_if(hn::And(duty.insists, dot(line.normal, drive.preferred) < line.bound), OrcaResult::kShoving) |
        flag_if(hn::And(duty.outranked, pair.distance < pair.touching * all(kClose)), OrcaResult::kOutranked) |
        flag_if(duty.overlapping, OrcaResult::kOverlapping);
  }
}

HWY_INLINE void solve_lanes(const OrcaBlock& block, int lane, OrcaResult& result) {
  const Body* own = block.bodies + block.first + lane;
  const Bodies self = load_bodies([own](int i) -> const Body& { return own[i]; });
  const Columns last_row = load_columns([own](int i) { return &own[i].preferred_x; });
  const Drive drive = {{last_row.a, last_row.b}, last_row.c, last_row.d};
  Survey survey;
  survey_lanes(block, lane, self, drive, survey);

  // A unit that is slowing for its slot is left to be exact.
  const Floats pace = hn::Sqrt(dot(drive.preferred, drive.preferred));
  const Mask cruising = hn::Or(has_bit(self.traits, Body::kStreaming), pace > drive.top_speed * all(0.8F));
  const Floats walk = drive.top_speed * all(kWalking);
  const Mask walking = hn::Or(pace > walk, for_floats(survey.pusher > all(-1)));
  const Point aim = survey.traffic.bend(self, drive.preferred, pace, cruising);
  const Point target = choose(cruising, aim * all(kKeepPace), aim);
  Point intent = nearest_allowed(survey.soft, aim, target, drive.top_speed);
  const Mask wedged = hn::And(has_bit(survey.pusher_traits, Body::kUrgent), dot(intent, survey.way_out) <= all(kTiny));
  intent = choose(walking, self.intent + (intent - self.intent) * all(kEasing), intent);

  const Point velocity = nearest_safe(survey.hard, intent, drive.top_speed);
  const Floats creep = pace * all(kCreeping);
  const Mask waits =
      hn::AndNot(has_bit(self.traits, Body::kUrgent), hn::And(cruising, dot(velocity, velocity) < creep * creep));

  // Adding zero turns -0, whose sign may depend on the instruction set, into 0.
  const auto store = [lane](Floats value, BlockOf<float>& to)
                         HWY_ATTR { hn::Store(value + all(0.0F), FloatTag(), &to[lane]); };
  store(hn::IfThenZeroElse(waits, velocity.x), result.velocity_x);
  store(hn::IfThenZeroElse(waits, velocity.y), result.velocity_y);
  store(intent.x, result.intent_x);
  store(intent.y, result.intent_y);
  store(survey.traffic.caution(), result.caution);
  hn::Store(survey.pusher, IntTag(), &result.pusher[lane]);
  hn::Store(survey.flags | flag_if(wedged, OrcaResult::kWedged), IntTag(), &result.flags[lane]);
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
