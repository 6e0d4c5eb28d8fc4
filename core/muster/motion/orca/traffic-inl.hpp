// How the traffic round a unit bends its preferred velocity before avoidance. Included once for each instruction set.
#if defined(MUSTER_MOTION_TRAFFIC_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MUSTER_MOTION_TRAFFIC_INL
#undef MUSTER_MOTION_TRAFFIC_INL
#else
#define MUSTER_MOTION_TRAFFIC_INL
#endif

#include "muster/spatial/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

/// Without this, a crowd on a field presses itself into one file, and two crowds that meet pack into a solid block.
class Traffic {
 public:
  HWY_INLINE Traffic()
      : caution_(all(0.0F)),
        headway_(all(kMateRange)),
        queue_gap_(headway_),
        weight_(caution_),
        crowding_(caution_),
        flow_{caution_, caution_} {}

  HWY_INLINE void notice(const Bodies& self, const Bodies& other, const Pair& pair, Floats top_speed, Mask by_wall) {
    const Floats agreement = dot(self.heading, other.heading);
    const Floats ahead = dot(self.heading, pair.toward);
    const Floats gap = pair.distance / pair.touching;
    const Mask in_front = hn::And(pair.present, ahead > all(kRoughly));
    const Mask mate = hn::And(pair.present, agreement > all(kRoughly));

    const Mask same_mission = for_floats((self.traits ^ other.traits) < all(Body::kFirstMissionBit));
    const Floats alarm = hn::IfThenElse(same_mission, hn::IfThenElseZero(by_wall, all(kFewWarned)), all(kManyWarned));
    const Floats passed_on = hn::IfThenElseZero(mate, other.caution - all(1.0F));
    caution_ =
        hn::Max(caution_, hn::IfThenElseZero(in_front, hn::IfThenElse(agreement < all(-kRoughly), alarm, passed_on)));
    headway_ = hn::IfThenElse(hn::And(mate, ahead > all(kSquarely)), hn::Min(headway_, gap), headway_);
    const Mask goes_first = hn::And(same_mission, for_floats(other.rank < self.rank));
    const Mask is_slow = dot(other.velocity, self.heading) < top_speed * all(0.5F);
    queue_gap_ = hn::IfThenElse(hn::And(in_front, hn::And(goes_first, is_slow)), hn::Min(queue_gap_, gap), queue_gap_);

    const Floats weight = hn::IfThenElseZero(mate, hn::Max(all(1.0F) - gap * all(1 / kMateRange), all(0.0F)));
    weight_ += weight;
    flow_ = flow_ + other.intent * weight;
    crowding_ += cross(self.heading, pair.toward) * weight;
  }

  HWY_INLINE Floats caution() const { return caution_; }

  /// In a stream a unit goes with its mates, keeps its lane and queues behind a slow one whose turn it is. Warned of
  /// oncoming traffic it keeps a longer distance, which leaves the room that lanes need to form.
  HWY_INLINE Point bend(const Bodies& self, const Point& preferred, Floats pace, Mask cruising) const {
    const Mask patient = hn::Not(has_bit(self.traits, Body::kUrgent));
    const Mask wary = hn::And(patient, caution_ > all(0.0F));
    const Point sway = (flow_ - preferred * weight_) * (all(kAlignment) / (weight_ + all(0.5F))) -
                       right_of(preferred) * (crowding_ * all(kSpread));
    // Beside a wall the field knows best: swaying there would miss the door.
    const Point bent = preferred + sway * hn::IfThenElse(has_bit(self.traits, Body::kNearWall), all(0.2F), all(1.0F));
    const auto throttle = [](Mask applies, Floats gap, float stand_off) HWY_ATTR {
      return hn::IfThenElse(applies, clamp((gap - all(stand_off)) * all(1 / kBrakingGap), all(-kBackOff), all(1.0F)),
                            all(1.0F));
    };
    const Floats speed =
        pace * hn::Min(throttle(wary, headway_, kWaryStandOff), throttle(patient, queue_gap_, kQueueStandOff));
    return choose(hn::And(cruising, hn::Or(wary, has_bit(self.traits, Body::kStreaming))),
                  bent * (speed / (hn::Sqrt(dot(bent, bent)) + all(kTiny))), preferred);
  }

 private:
  // Cosines.
  static constexpr float kRoughly = 0.3F;
  static constexpr float kSquarely = 0.6F;
  // Between centres, in summed radii.
  static constexpr float kMateRange = 3;
  static constexpr float kWaryStandOff = 1.5F;
  static constexpr float kQueueStandOff = 1.2F;
  static constexpr float kBrakingGap = 0.65F;
  // A unit's own group is oncoming only here and there, and that matters only where there is no way round.
  static constexpr float kManyWarned = 20;
  static constexpr float kFewWarned = 6;
  static constexpr float kAlignment = 0.8F;
  static constexpr float kSpread = 0.7F;
  static constexpr float kBackOff = 0.15F;

  Floats caution_;
  Floats headway_;
  Floats queue_gap_;
  Floats weight_;
  Floats crowding_;  ///< Positive if mates are mostly to the right.
  Point flow_;
};

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
