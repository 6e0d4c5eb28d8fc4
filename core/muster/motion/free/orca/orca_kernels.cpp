// ORCA, after van den Berg, Guy, Lin and Manocha, "Reciprocal n-body collision avoidance" (2011).
#include "muster/motion/free/orca/orca_kernels.hpp"

#include "muster/base/simd.hpp"
#include "muster/motion/free/orca/right_of_way.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/motion/free/orca/orca_kernels.cpp"
#include <hwy/foreach_target.h>

#include "muster/motion/free/orca/half_planes-inl.hpp"
#include "muster/motion/free/orca/traffic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

// Shares of two units' summed radii.
constexpr float kOverlapped = 0.01F;  // Into the core.
constexpr float kEntangled = 0.85F;   // Only units spawned on top of each other are this close.
constexpr float kLoose = 1.1F;
constexpr float kClose = 2.5F;
constexpr float kRoomy = 2.5F;

// Shares of a unit's top speed.
constexpr float kWalking = 0.3F;
constexpr float kCutShortBy = 0.04F;  // Less is not worth closing up for.

constexpr float kUnstick = 0.4F;       // Share of an overlap that is undone in a step.
constexpr float kMates = 0.2F;         // Cosine between the headings of units that need little warning of each other.
constexpr float kPassingBias = 0.03F;  // Tips a dead-centre meeting to the right.
constexpr float kYieldHorizons = 2;    // A unit makes way later than it would dodge.
constexpr float kSameWay = 0.7F;       // Cosine between the headings of units that queue rather than press.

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
HWY_INLINE Line obstacle_tangent(const Pair& pair, const Point& relative, Floats apart, Floats inverse_horizon,
                                 float passing_bias) {
  const Floats sine = hn::Min(apart * pair.inverse_distance, all(1.0F));
  const Floats cosine = hn::Sqrt(all(1.0F) - sine * sine);
  // In the pair's frame, from the centre of the disc that cuts the cone off at the horizon.
  const Floats closing = dot(pair.toward, relative);
  const Floats ahead = closing - pair.distance * inverse_horizon;
  const Floats aside = cross(pair.toward, relative) + all(passing_bias) * hn::Max(closing, all(0.0F));
  const Floats span = hn::Sqrt(ahead * ahead + aside * aside) + all(kTiny);
  const Mask braking = ahead < hn::Neg(sine * span);

  const Floats inverse_span = all(1.0F) / span;
  const Floats forward = hn::IfThenElse(braking, ahead * inverse_span, hn::Neg(sine));
  const Floats rightward =
      hn::IfThenElse(braking, aside * inverse_span, hn::IfThenElse(aside < all(0.0F), hn::Neg(cosine), cosine));
  return {pair.toward * forward + right_of(pair.toward) * rightward,
          hn::IfThenElseZero(braking, (forward * pair.distance + apart) * inverse_horizon)};
}

// The speed at which two may close in this step, without limit if they are not there or entangled.
HWY_INLINE Floats room_between(const Pair& pair, Floats inverse_dt, float core) {
  const Mask solid = hn::And(pair.present, pair.distance > pair.touching * all(kEntangled));
  const Floats room = hn::Max(pair.distance - pair.touching * all(core), all(0.0F)) * inverse_dt;
  return hn::IfThenElse(solid, room, all(-HalfPlanes::kAnything));
}

// The two split the room by last step's velocities, so a follower may use all of it.
HWY_INLINE Line contact_limit(const Pair& pair, const Bodies& self, const Bodies& other, Floats room,
                              Floats top_speed) {
  const Floats closing = clamp((room + dot(pair.toward, self.velocity + other.velocity)) * all(0.5F), all(0.0F), room);
  return {{hn::Neg(pair.toward.x), hn::Neg(pair.toward.y)},
          hn::IfThenElse(closing < top_speed, hn::Neg(closing), all(HalfPlanes::kAnything))};
}

HWY_INLINE void note_contact(const Point& away, Floats room, int lane, ContactRoom& contacts) {
  hn::Store(away.x, FloatTag(), &contacts.away_x[lane]);
  hn::Store(away.y, FloatTag(), &contacts.away_y[lane]);
  hn::Store(room, FloatTag(), &contacts.room[lane]);
}

HWY_INLINE Mask is_resting(Ints rank) { return for_floats(rank > all(right_of_way::kFirstResting - 1)); }
HWY_INLINE Ints flag_if(Mask mask, std::int32_t flag) { return hn::IfThenElseZero(for_ints(mask), all(flag)); }

/// What sets two units of a mixed crowd apart.
struct Relation {
  Mask stands_firm;  ///< The other will not make way for this one: an enemy at rest, or far slower.
  Mask unmoved;      ///< The same the other way round.
  Mask passes;       ///< This one is held up by a unit that would walk through it, and does the same.
};

HWY_INLINE Relation relation_of(const Bodies& self, const Bodies& other, Floats own_speed, Floats other_speed) {
  const Ints team_bits = all(Body::kFirstMissionBit - Body::kFirstTeamBit);
  const Ints own_team = self.traits & team_bits;
  const Ints other_team = other.traits & team_bits;
  const Mask enemies = for_floats(hn::And(hn::Min(own_team, other_team) > all(0), own_team != other_team));
  return {hn::Or(hn::And(enemies, is_resting(other.rank)), other_speed * all(float{kCrawlsAt}) <= own_speed),
          hn::Or(hn::And(enemies, is_resting(self.rank)), own_speed * all(float{kCrawlsAt}) <= other_speed),
          hn::And(has_bit(other.traits, Body::kSoft), has_bit(self.traits, Body::kUrgent))};
}

/// The share of responsibility that each of the two takes. With none of these set it is half each, which is plain ORCA.
struct Responsibility {
  Mask outranked;
  Mask overlapping;
  Mask yields;   ///< Gets out of the way of where the other wants to go.
  Mask insists;  ///< Leaves it all to the other.
  Mask ignores;
  Mask alone;  ///< Does it all.
};

HWY_INLINE Responsibility responsibility_of(const AvoidanceRules& rules, const Bodies& self, const Bodies& other,
                                            const Pair& pair, const Relation& relation) {
  const Mask outsider = hn::Or(for_floats(other.rank < all(0)), relation.stands_firm);
  const Mask holds = for_floats(self.rank < all(0));
  const Mask outranked = hn::AndNot(outsider, for_floats(other.rank < self.rank));
  const Mask at_odds = dot(self.heading, other.heading) < all(kSameWay);
  const auto presses = [at_odds](const Bodies& body) HWY_ATTR {
    return hn::And(has_bit(body.rank, right_of_way::kPressing), hn::Or(at_odds, has_bit(body.traits, Body::kUrgent)));
  };
  const Mask overlapping = pair.distance < pair.touching * all(rules.core - kOverlapped);
  const Mask yields = hn::AndNot(relation.unmoved, hn::And(outranked, presses(other)));
  const Mask insists = hn::AndNot(outsider, hn::And(for_floats(self.rank < other.rank), presses(self)));
  const Mask rests = only_if(rules.right_of_way, hn::AndNot(yields, is_resting(self.rank)));
  const Mask other_rests = only_if(rules.right_of_way, is_resting(other.rank));
  return {.outranked = outranked,
          .overlapping = overlapping,
          .yields = yields,
          .insists = insists,
          .ignores = hn::Or(holds, hn::AndNot(overlapping, hn::Or(insists, rests))),
          .alone = hn::Or(hn::Or(yields, outsider), hn::AndNot(overlapping, other_rests))};
}

/// The last row of Body, adapted to the crowd.
struct Drive {
  Point preferred;
  Floats top_speed;
  Floats inverse_horizon;
  Floats size;  ///< The share of the summed radii that it tries to keep.
};

// For two that already overlap the paper is silent. As its authors' library does, this parts them within one step.
HWY_INLINE Line parting_line(const Pair& pair, const Point& relative, Floats inverse_dt) {
  const Point from_centre = relative - pair.toward * (pair.distance * inverse_dt);
  const Point normal = from_centre * (all(1.0F) / (hn::Sqrt(dot(from_centre, from_centre)) + all(kTiny)));
  return {normal, (dot(normal, pair.toward) * pair.distance + pair.touching) * inverse_dt};
}

HWY_INLINE Line orca_line(const AvoidanceRules& rules, const Bodies& self, const Bodies& other, const Pair& pair,
                          const Responsibility& duty, const Drive& drive, Floats inverse_dt) {
  // With closing up, a neighbour mostly gets the velocity that it intends.
  const Point relative =
      self.velocity - (rules.closing_up ? other.intent : choose(duty.yields, other.intent, other.velocity));
  const Mask mates = dot(self.heading, other.heading) > all(kMates);
  const Floats urgency = hn::IfThenElse(hn::Or(duty.yields, duty.insists), all(kYieldHorizons),
                                        hn::IfThenElse(mates, all(rules.mate_urgency), all(1.0F)));
  const Floats inverse_horizon = hn::Min(drive.inverse_horizon * urgency, hn::Max(inverse_dt, drive.inverse_horizon));
  // Where neither a queue nor caution keeps a crowd loose, it packs into arches. Making way with a margin breaks them.
  const Mask loosens = hn::And(hn::And(duty.yields, mates), self.caution == all(0.0F));
  const Floats apart = pair.touching * hn::IfThenElse(loosens, all(kLoose), drive.size);
  Line tangent = obstacle_tangent(pair, relative, apart, inverse_horizon, rules.swerving ? kPassingBias : 0);
  if (rules.contact_limit) {
    tangent.bound += clamp((apart - pair.distance) * inverse_dt * all(kUnstick), all(0.0F), drive.top_speed);
  } else {
    const Line parting = parting_line(pair, relative, inverse_dt);
    const Mask touch = pair.distance < pair.touching;
    tangent = {choose(touch, parting.normal, tangent.normal), hn::IfThenElse(touch, parting.bound, tangent.bound)};
  }
  const Floats change = tangent.bound - dot(tangent.normal, relative);
  const Floats share = hn::IfThenElse(duty.alone, all(1.0F), all(0.5F));
  const Floats bound = dot(tangent.normal, self.velocity) + change * share;
  return {tangent.normal, rules.nearest_first ? hn::Min(bound, drive.top_speed) : bound};
}

/// All that a unit learns from its walls and neighbours.
struct Survey {
  HWY_INLINE Survey() : flags(all(0)), pusher(all(-1)) {}

  Lines soft;  ///< Walls and velocity obstacles.
  Lines hard;  ///< Walls and contact limits.
  Traffic traffic;
  Ints flags;
  Ints pusher;
};

HWY_INLINE void survey_lanes(const OrcaBlock& block, int lane, const Bodies& self, const Drive& drive, Survey& survey,
                             OrcaResult& result) {
  const AvoidanceRules rules = block.rules;
  Lines& soft = survey.soft;
  Lines& hard = survey.hard;
  for (int k = 0; k < block.wall_count; ++k) {
    const HalfPlanes& wall = block.walls[k];
    const Line line = {{load_lanes(wall.normal_x, lane), load_lanes(wall.normal_y, lane)},
                       load_lanes(wall.bound, lane)};
    soft.line[soft.count++] = hard.line[hard.count++] = line;
    note_contact(line.normal, hn::Neg(line.bound), lane, result.contacts[k]);
  }
  const Floats anything = all(HalfPlanes::kAnything);
  const Floats inverse_dt = all(block.inverse_dt);
  const Ints own_place = hn::Iota(IntTag(), block.first + lane);
  const bool any_wary = any(self.caution > all(0.0F));
  Ints pusher_rank = self.rank;

  // `other` and `limit` are not const, because GCC 12 would then copy them through memory.
  for (int k = 0; k < block.neighbours.count; ++k) {
    const std::int32_t* places = &block.neighbours.places[k][lane];
    const Ints place = hn::Load(IntTag(), places);
    Bodies other = load_bodies([&](int i) -> const Body& { return block.bodies[places[i]]; });
    Pair pair = pair_of(self, other, own_place, place);
    Relation relation = {none(), none(), none()};
    if (block.mixed) {
      const Columns other_drive = load_columns([&](int i) { return &block.bodies[places[i]].preferred_x; });
      relation = relation_of(self, other, drive.top_speed, other_drive.c);
      pair.present = hn::AndNot(relation.passes, pair.present);
    }
    const Responsibility duty = responsibility_of(rules, self, other, pair, relation);
    survey.traffic.notice(self, other, pair, drive.top_speed, any_wary);

    const Line line = orca_line(rules, self, other, pair, duty, drive, inverse_dt);
    soft.line[soft.count++] = {line.normal,
                               hn::IfThenElse(hn::AndNot(duty.ignores, pair.present), line.bound, anything)};
    if (rules.contact_limit) {
      const Floats room = room_between(pair, inverse_dt, rules.core);
      Line limit = hard.line[hard.count] = contact_limit(pair, self, other, room, drive.top_speed);
      hard.count += any(limit.bound > anything) ? 1 : 0;
      const int row = block.wall_count + k;
      note_contact(limit.normal, room, lane, result.contacts[row]);
      hn::Store(place, IntTag(), &result.contacts[row].place[lane]);
      result.contact_count = HWY_MAX(result.contact_count, any(room < all(2 * block.fastest)) ? row + 1 : 0);
    }

    survey.flags |=
        flag_if(hn::And(duty.outranked, pair.distance < pair.touching * all(kClose)), OrcaResult::kOutranked) |
        flag_if(duty.overlapping, OrcaResult::kOverlapping);
    if (!any(hn::Or(duty.yields, duty.insists))) continue;
    const auto pushed = hn::And(for_ints(hn::And(duty.yields, line.bound > all(kTiny))), other.rank < pusher_rank);
    survey.pusher = hn::IfThenElse(pushed, place, survey.pusher);
    pusher_rank = hn::IfThenElse(pushed, other.rank, pusher_rank);
    survey.flags |=
        flag_if(hn::And(duty.insists, dot(line.normal, drive.preferred) < line.bound), OrcaResult::kShoving);
  }
}

// 0 in the open, and rising with the density as told by the distance of the third nearest neighbour.
HWY_INLINE Floats crowdedness(const OrcaBlock& block, int lane, const Bodies& self) {
  constexpr int kTelling = 2;
  if (block.neighbours.count <= kTelling) return all(0.0F);
  const std::int32_t* places = &block.neighbours.places[kTelling][lane];
  const Columns disc = load_columns([&](int i) { return &block.bodies[places[i]].x; });
  const Point offset = Point{disc.a, disc.b} - self.position;
  const Floats roomy = (disc.c + self.radius) * all(kRoomy);
  const Floats density = roomy * roomy / (dot(offset, offset) + all(kTiny));
  return hn::IfThenElseZero(dot(offset, offset) > all(0.0F), clamp(density - all(1.0F), all(0.0F), all(5.0F)));
}

HWY_INLINE void solve_lanes(const OrcaBlock& block, int lane, OrcaResult& result) {
  const Body* own = block.bodies + block.first + lane;
  const Bodies self = load_bodies([own](int i) -> const Body& { return own[i]; });
  const Columns last_row = load_columns([own](int i) { return &own[i].preferred_x; });
  const AvoidanceRules& rules = block.rules;
  const Floats density = crowdedness(block, lane, self);
  // In a crowd, units that are pressed together as far as the contact limit allows would rattle if they tried to part.
  const Floats give = hn::Min(density + density, all(1.0F)) * all(rules.contact_limit ? 1 - rules.core : 0);
  const Drive drive = {{last_row.a, last_row.b},
                       last_row.c,
                       last_row.d * (all(1.0F) + density * all(rules.crowd_urgency)),
                       all(1.0F) - give};
  Survey survey;
  survey_lanes(block, lane, self, drive, survey, result);

  // A unit that is slowing for its slot is left to be exact.
  const Floats pace = hn::Sqrt(dot(drive.preferred, drive.preferred));
  const Mask cruising = hn::Or(has_bit(self.traits, Body::kStreaming), pace > drive.top_speed * all(0.8F));
  const Floats walk = drive.top_speed * all(kWalking);
  const Mask walking = hn::Or(pace > walk, for_floats(survey.pusher > all(-1)));
  const Point aim = survey.traffic.bend(rules, self, drive.preferred, pace, cruising);
  // Aiming beyond its preferred velocity makes a unit swerve rather than brake.
  const Point target = choose(cruising, aim * all(rules.keep_pace), aim);
  Point intent = rules.nearest_first ? nearest_allowed(survey.soft, aim, target, drive.top_speed)
                                     : least_violating(survey.soft, block.wall_count, aim, target, drive.top_speed);
  if (rules.smoothing) intent = choose(walking, self.intent + (intent - self.intent) * all(rules.easing), intent);

  const Point velocity = nearest_safe(survey.hard, intent, drive.top_speed);
  const Point lacking = intent - velocity;
  const Floats least = drive.top_speed * all(kCutShortBy);
  survey.flags |= flag_if(only_if(rules.closing_up, dot(lacking, lacking) > least * least), OrcaResult::kCutShort);

  store_lanes(velocity.x, result.velocity_x, lane);
  store_lanes(velocity.y, result.velocity_y, lane);
  store_lanes(intent.x, result.intent_x, lane);
  store_lanes(intent.y, result.intent_y, lane);
  store_lanes(survey.traffic.caution(), result.caution, lane);
  hn::Store(survey.pusher, IntTag(), &result.pusher[lane]);
  hn::Store(survey.flags, IntTag(), &result.flags[lane]);
}

void solve_block(const OrcaBlock& block, OrcaResult& result) {
  result.contact_count = block.wall_count;
  for (int lane = 0; lane < kBlockSize; lane += kLanes) solve_lanes(block, lane, result);
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(solve_block);

AvoidanceRules::AvoidanceRules(const OrcaConfig& config)
    : contact_limit(config.contact_limit),
      closing_up(config.closing_up && contact_limit),
      nearest_first(config.nearest_first),
      swerving(config.swerving),
      smoothing(config.smoothing),
      queues(config.queues),
      caution(config.caution),
      right_of_way(config.right_of_way),
      core(static_cast<float>(1 - config.overlap)),
      keep_pace(swerving ? static_cast<float>(config.keep_pace) : 1),
      easing(static_cast<float>(config.easing)),
      stream_alignment(config.streams ? static_cast<float>(config.stream_alignment) : 0),
      stream_spread(config.streams ? static_cast<float>(config.stream_spread) : 0),
      queue_distance(static_cast<float>(config.queue_distance)),
      caution_distance(static_cast<float>(config.caution_distance)),
      mate_urgency(config.short_horizon ? static_cast<float>(1 / config.mate_horizon) : 1),
      crowd_urgency(config.short_horizon ? static_cast<float>(config.crowd_shortening) : 0),
      keep_right(config.lanes ? static_cast<float>(config.keep_right) : 0),
      lane_separation(config.lanes ? static_cast<float>(config.lane_separation) : 0),
      lane_alignment(config.lanes ? static_cast<float>(config.lane_alignment) : stream_alignment),
      lane_pressure(config.lanes ? static_cast<float>(config.lane_pressure) : 0) {}

void solve_orca(const OrcaBlock& block, bool simd, OrcaResult& result) {
  MUSTER_KERNEL(solve_block, simd)(block, result);
}

}  // namespace muster
#endif
