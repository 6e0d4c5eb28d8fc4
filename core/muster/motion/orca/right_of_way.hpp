#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

// Who gives way to whom once plain avoidance has brought units to a halt. A rank is one integer, and the lower
// goes first. From the top bit down: class, merit within the class, unit, pushes since its owner, pressing.
namespace muster::right_of_way {

enum class Class : std::int32_t {
  arriving,    ///< Past the field, nearest its slot first.
  travelling,  ///< Nearest the formation first, so a queue drains from the front.
  returning,   ///< Has been home, or follows a lead; longest away first, so two cannot displace each other for ever.
  resting,
};

constexpr std::int32_t kPressing = 1;  ///< Set while the unit insists on its rank.
constexpr std::int32_t kOnePush = 2;
constexpr int kMostPushes = 127;
constexpr std::int32_t kFirstResting = static_cast<std::int32_t>(Class::resting) << 29;
/// A unit of another movement model, which will not cooperate.
constexpr std::int32_t kStranger = -2;

/// 16 bits that rise with `amount`, finely near 0 and coarsely up to half a million.
inline std::int32_t merit_of(double amount) {
  const auto shifted = static_cast<float>(std::clamp(amount, 0.0, 5e5) + 8);
  return (std::bit_cast<std::int32_t>(shifted) - std::bit_cast<std::int32_t>(8.0F)) >> 11;
}

constexpr std::int32_t rank_of(Class rank_class, std::int32_t merit, int unit) {
  return static_cast<std::int32_t>(rank_class) << 29 | merit << 13 | (unit & 31) << 8;
}

}  // namespace muster::right_of_way
