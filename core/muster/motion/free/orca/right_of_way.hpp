#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "muster/units/orca_config.hpp"

// Who gives way to whom once plain avoidance has brought units to a halt. A rank is one integer, and the lower
// goes first. From the top bit down: class, merit within the class, unit, pushes since its owner, pressing.
namespace muster::right_of_way {

enum class Class : std::int32_t {
  arriving,    ///< Past the field, nearest its slot first.
  travelling,  ///< Nearest the formation first, so a queue drains from the front.
  returning,   ///< Has been home, or has a steering target; longest away first, so no two take turns for ever.
  resting,
};

constexpr std::int32_t kPressing = 1;  ///< Set while the unit insists on its rank.
constexpr std::int32_t kOnePush = 2;
constexpr int kMostPushes = 127;
constexpr std::int32_t kFirstResting = static_cast<std::int32_t>(Class::resting) << 29;
/// A unit that will not cooperate: it holds its ground, or is of another movement model.
constexpr std::int32_t kOutsider = -2;

/// 16 bits that rise with `amount`, finely near 0 and coarsely up to half a million.
inline std::int32_t merit_of(double amount) {
  const auto shifted = static_cast<float>(std::clamp(amount, 0.0, 5e5) + 8);
  return (std::bit_cast<std::int32_t>(shifted) - std::bit_cast<std::int32_t>(8.0F)) >> 11;
}

constexpr std::int32_t rank_of(Class rank_class, std::int32_t merit, int unit) {
  return static_cast<std::int32_t>(rank_class) << 29 | merit << 13 | (unit & 31) << 8;
}

}  // namespace muster::right_of_way

namespace muster {

/// How a unit that is held up escalates: it presses on those who are not going its way, then on everyone.
/// Time is counted in radii that it could have travelled, which suits any size and speed.
class Patience {
 public:
  /// One step, as the unit lived it.
  struct Step {
    float elapsed;
    float remaining;  ///< In radii.
    bool held_up;
    bool shoving;
    bool outranked;  ///< By a unit close by, so it is only waiting its turn.
  };

  Patience() = default;
  explicit Patience(const OrcaConfig& rules)
      : press_after_(rules.right_of_way ? static_cast<float>(rules.press_after) : kFar) {}

  bool impeded() const { return strain_ >= kStrainOfImpeded; }
  bool pressing() const { return strain_ >= press_after_; }
  bool urgent() const { return urgency_ > 0; }

  void rest() { strain_ = stalled_ = urgency_ = 0; }

  /// Call when `remaining` starts to mean something else.
  void forget_progress() { mark_ = reviewed_at_ = kFar; }

  /// Written as arithmetic, since in a crowd none of these conditions can be predicted.
  void endure(const Step& step) {
    const auto when = [](int condition) { return static_cast<float>(condition); };
    const int eased = static_cast<int>(!step.held_up) & static_cast<int>(!step.shoving);
    strain_ = std::min(std::max(strain_ + step.elapsed * when(step.held_up - eased), 0.0F), most_strain());

    review(step);

    const int stalls = static_cast<int>(!step.outranked) & static_cast<int>(step.remaining >= mark_ - 1) &
                       static_cast<int>(strain_ > 0);
    mark_ = mark_ * when(stalls) + step.remaining * when(1 - stalls);
    stalled_ = (stalled_ + step.elapsed) * when(stalls);
    urgency_ = std::max(urgency_ - step.elapsed, kUrgencyLasts * when(stalled_ >= kPressesToBeUrgent * press_after_));
  }

 private:
  /// A unit that swings to and fro is hardly ever held up, and yet gets nowhere.
  void review(const Step& step) {
    if ((since_review_ += step.elapsed) < kReviewEvery) return;
    since_review_ = 0;
    if (std::abs(step.remaining - reviewed_at_) < 1) strain_ = most_strain();
    reviewed_at_ = step.remaining;
  }
  float most_strain() const { return kStrainOfImpeded + (press_after_ < kFar ? press_after_ : kStrainOfImpeded); }

  static constexpr float kReviewEvery = 16;
  static constexpr float kStrainOfImpeded = 2;
  static constexpr float kPressesToBeUrgent = 3;
  static constexpr float kUrgencyLasts = 9;
  static constexpr float kFar = 1e30F;

  float press_after_ = kFar;
  float strain_ = 0;
  float stalled_ = 0;
  float urgency_ = 0;
  float mark_ = kFar;  ///< `remaining` when it last moved on.
  float since_review_ = 0;
  float reviewed_at_ = kFar;  ///< `remaining` then.
};

}  // namespace muster
