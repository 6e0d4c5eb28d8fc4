#pragma once

#include "muster/spatial/neighbour_grid.hpp"
#include "muster/units/orca_config.hpp"
#include "muster/units/unit_type.hpp"
#include "muster/world/walls.hpp"

namespace muster {

/// For each unit of a block, the velocities v with normal . v >= bound.
struct alignas(32) HalfPlanes {
  static constexpr float kAnything = -1e9F;  ///< A bound that every velocity meets.
  BlockOf<float> normal_x;
  BlockOf<float> normal_y;
  BlockOf<float> bound;
};

/// An OrcaConfig as the kernels read it. The constants of a rule that is off have no effect.
struct AvoidanceRules {
  AvoidanceRules() : AvoidanceRules(OrcaConfig{}) {}
  explicit AvoidanceRules(const OrcaConfig& config);
  bool operator==(const AvoidanceRules&) const = default;

  bool contact_limit;
  bool closing_up;
  bool nearest_first;
  bool swerving;
  bool smoothing;
  bool queues;
  bool caution;
  bool right_of_way;
  float core;  ///< The share of two units' summed radii that is never entered.
  float keep_pace;
  float easing;
  float stream_alignment;
  float stream_spread;
  float queue_distance;
  float caution_distance;
  float mate_urgency;
  float crowd_urgency;
  float keep_right;
  float lane_separation;
  float lane_alignment;
  float lane_pressure;
};

struct OrcaBlock {
  AvoidanceRules rules;
  bool mixed = false;  ///< Whether the crowd has enemies, very slow units or units of soft models.
  const Body* bodies = nullptr;
  int first = 0;
  float inverse_dt = 0;
  float fastest = 0;  ///< No unit of the crowd has a higher top speed.
  int wall_count = 0;
  std::array<HalfPlanes, WallContacts::kMost> walls;
  Neighbours neighbours;
};

/// For each unit of a block, a wall or a neighbour that it may touch within the step.
struct alignas(32) ContactRoom {
  BlockOf<float> away_x;
  BlockOf<float> away_y;
  BlockOf<float> room;  ///< The speed at which the two may close.
  BlockOf<std::int32_t> place;
};

struct alignas(32) OrcaResult {
  enum Flag : std::int32_t {
    kShoving = 1,      ///< Its way leads through a unit of lower rank.
    kOutranked = 2,    ///< A unit of higher rank is close.
    kOverlapping = 4,  ///< By more than contact explains.
    kCutShort = 16,    ///< By the contact limit, so it may close up.
  };
  BlockOf<float> velocity_x;
  BlockOf<float> velocity_y;
  BlockOf<float> intent_x;
  BlockOf<float> intent_y;
  BlockOf<float> caution;
  BlockOf<std::int32_t> pusher;  ///< Place of the best-ranked unit that it has to make way for, or -1.
  BlockOf<std::int32_t> flags;
  std::array<ContactRoom, WallContacts::kMost + Neighbours::kMost> contacts;  ///< With `closing_up`; the walls first.
  int contact_count;
};

/// What avoidance chose for one unit.
struct alignas(32) AvoidanceResult {
  float velocity_x = 0;
  float velocity_y = 0;
  float intent_x = 0;
  float intent_y = 0;
  float caution = 0;
  std::int32_t flags = 0;  ///< OrcaResult::Flag.
  int pusher = -1;         ///< The unit that it has to make way for.
};

/// Chooses the velocities of one block: the nearest to each preferred velocity that reciprocal velocity obstacles
/// allow, then the nearest to that which cannot end in an overlap whatever the neighbours choose.
void solve_orca(const OrcaBlock& block, bool simd, OrcaResult& result);

}  // namespace muster
