// How the traffic round a unit bends its preferred velocity before avoidance. Included once for each instruction set.
#if defined(MUSTER_MOTION_TRAFFIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MUSTER_MOTION_TRAFFIC_INL
#undef MUSTER_MOTION_TRAFFIC_INL
#else
#define MUSTER_MOTION_TRAFFIC_INL
#endif

#include "muster/motion/free/orca/orca_kernels.hpp"
#include "muster/spatial/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

/// Without this, a crowd on a field presses itself into one file, and two crowds that meet pack into a solid block.
class Traffic {
 public:
  HWY_INLINE Traffic()
      : oncoming_(all(0.0F)),
        strait_(oncoming_),
        headway_(all(kMateRange)),
        queue_gap_(headway_),
        weight_(oncoming_),
        crowding_(oncoming_),
        opposition_(oncoming_),
        flow_{oncoming_, oncoming_},
        pressure_(flow_) {}

  /// A unit is wary from the step after it was warned. `any_wary` saves the work for those, if there is none.
  HWY_INLINE void notice(const Bodies& self, const Bodies& other, const Pair& pair, Floats top_speed, bool any_wary) {
    const Floats agreement = dot(self.heading, other.heading);
    const Floats ahead = dot(self.heading, pair.toward);
    const Floats aside = cross(self.heading, pair.toward);
    const Floats gap = pair.distance / pair.touching;
    const Mask in_front = hn::And(pair.present, ahead > all(kRoughly));
    const Mask mate = hn::And(pair.present, agreement > all(kRoughly));
    const Mask same_mission = for_floats((self.traits ^ other.traits) < all(Body::kFirstMissionBit));
    const Mask oncoming = hn::AndNot(same_mission, hn::And(in_front, agreement < all(-kRoughly)));
    const Mask goes_first = hn::And(hn::And(same_mission, in_front), for_floats(other.rank < self.rank));

    const Floats warning = hn::IfThenElseZero(hn::And(in_front, mate), other.caution);
    oncoming_ = hn::Max(oncoming_, hn::IfThenElse(oncoming, all(kWarned), warning - all(1.0F)));
    strait_ =
        hn::Min(strait_, hn::IfThenElseZero(hn::And(in_front, hn::Or(mate, goes_first)), other.caution) + all(1.0F));
    const Mask is_slow = dot(other.velocity, self.heading) < top_speed * all(kSlow);
    queue_gap_ = hn::IfThenElse(hn::And(goes_first, is_slow), hn::Min(queue_gap_, gap), queue_gap_);

    const Floats nearness = hn::Max(all(1.0F) - gap * all(1 / kMateRange), all(0.0F));
    const Floats weight = hn::IfThenElseZero(mate, nearness);
    // Going with mates who get nowhere would set the back of a queue milling.
    const Mask stalls = dot(other.intent, self.heading) < top_speed * all(kStalled);
    const Floats followed = hn::IfThenZeroElse(hn::AndNot(self.caution > all(0.0F), stalls), weight);
    weight_ += followed;
    flow_ = flow_ + other.intent * followed;
    crowding_ += aside * weight;
    if (!any_wary) return;

    headway_ = hn::IfThenElse(hn::And(mate, ahead > all(kSquarely)), hn::Min(headway_, gap), headway_);
    opposition_ += hn::IfThenElseZero(oncoming, aside * nearness);
    const Mask moves = hn::And(pair.present, dot(other.heading, other.heading) > all(0.0F));
    const Floats contact = hn::Max((all(kPressureRange) - gap) * all(1 / (kPressureRange - 1)), all(0.0F));
    pressure_ = pressure_ - pair.toward * hn::IfThenElseZero(moves, contact * (all(1.0F) - ahead));
  }

  /// As `Body::caution`.
  HWY_INLINE Floats caution() const { return hn::IfThenElse(oncoming_ > all(0.0F), oncoming_, strait_); }

  /// In a stream a unit goes with its mates and keeps its lane. Warned of a strait, it queues behind a slow mate whose
  /// turn it is. Warned of oncoming traffic it keeps its distance, and follows its mates more than its own way. Only
  /// the pressure of those behind then holds it to its course, so a crowd that is held up peels off from the rear.
  HWY_INLINE Point bend(const AvoidanceRules& rules, const Bodies& self, const Point& preferred, Floats pace,
                        Mask cruising) const {
    const Mask patient = hn::Not(has_bit(self.traits, Body::kUrgent));
    const Mask wary = hn::And(patient, hn::Min(self.caution, oncoming_) > all(0.0F));
    const Mask queues = hn::And(patient, strait_ < all(0.0F));
    // Beside a wall the field knows best: swaying there would miss the door.
    const Floats freedom = hn::IfThenElse(has_bit(self.traits, Body::kNearWall), all(kSwayByWall), all(1.0F));
    // A unit on its own needs no lane.
    const Floats to_lane = hn::IfThenElseZero(wary, oncoming_ * all(rules.keep_right / kWarned) -
                                                        opposition_ * all(rules.lane_separation)) *
                           hn::Min(weight_ * all(1 / kLaneFrom), all(1.0F));
    const Floats rightward = to_lane - crowding_ * all(rules.stream_spread);
    const Floats alignment = hn::IfThenElse(wary, all(rules.lane_alignment), all(rules.stream_alignment));
    const Point sway = (flow_ - preferred * weight_) * (alignment / (weight_ + all(kOwnWeight))) +
                       right_of(preferred) * rightward +
                       pressure_ * hn::IfThenElseZero(wary, pace * all(rules.lane_pressure));
    const Point bent = preferred + sway * freedom;
    const auto throttle = [](Mask applies, Floats gap, float stand_off, float braking_gap) HWY_ATTR {
      return hn::IfThenElse(applies, clamp((gap - all(stand_off)) * all(1 / braking_gap), all(-kBackOff), all(1.0F)),
                            all(1.0F));
    };
    const Floats speed =
        pace * hn::Min(throttle(only_if(rules.caution, wary), headway_, rules.caution_distance, kWaryBrakingGap),
                       throttle(only_if(rules.queues, queues), queue_gap_, rules.queue_distance, kQueueBrakingGap));
    return choose(hn::And(cruising, hn::Or(hn::Or(wary, queues), has_bit(self.traits, Body::kStreaming))),
                  bent * (speed / (hn::Sqrt(dot(bent, bent)) + all(kTiny))), preferred);
  }

 private:
  // Cosines.
  static constexpr float kRoughly = 0.5F;
  static constexpr float kSquarely = 0.65F;
  // In summed radii.
  static constexpr float kMateRange = 3;
  static constexpr float kPressureRange = 1.9F;
  static constexpr float kQueueBrakingGap = 0.55F;
  static constexpr float kWaryBrakingGap = 0.2F;
  // Shares of the speed.
  static constexpr float kSlow = 0.5F;
  static constexpr float kStalled = 0.2F;
  static constexpr float kBackOff = 0.05F;

  /// Followers, one behind the other. Rear ranks that are not warned press the front ones into a clot.
  static constexpr float kWarned = 100;
  static constexpr float kSwayByWall = 0.25F;
  // In the summed nearness of mates.
  static constexpr float kOwnWeight = 0.6F;
  static constexpr float kLaneFrom = 0.25F;

  Floats oncoming_;
  Floats strait_;
  Floats headway_;
  Floats queue_gap_;
  Floats weight_;
  Floats crowding_;    ///< Positive if mates are mostly to the right.
  Floats opposition_;  ///< The same for oncoming units.
  Point flow_;
  Point pressure_;  ///< Away from the units that are close beside and behind it.
};

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
