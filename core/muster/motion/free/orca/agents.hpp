#pragma once

#include <span>
#include <utility>
#include <vector>

#include "muster/motion/free/free_movement.hpp"
#include "muster/motion/free/inertia.hpp"
#include "muster/motion/free/orca/orca_kernels.hpp"
#include "muster/motion/free/orca/posts.hpp"
#include "muster/motion/free/orca/right_of_way.hpp"
#include "muster/motion/free/path_following.hpp"

namespace muster {

/// The bits of `Body::traits` that tell enemies apart.
inline std::int32_t team_traits(const Units& units, int unit) {
  return units.team[unit] < 0 ? 0 : (units.team[unit] % 255 + 1) * Body::kFirstTeamBit;
}

/// The mind of each unit under "orca": what it wants before a step, and what it makes of the outcome.
/// A step is `decide` for every unit, then `act` for every unit; within each, units may run on different threads.
class OrcaAgents {
 public:
  void regroup(const MotionStep& step, std::span<const int> members);
  void begin_tick(const MotionStep& step, std::span<const int> members);
  void end_tick(const MotionStep& step) { posts_.end_tick(step); }
  Inertia& inertia() { return inertia_; }
  int substeps() const { return substeps_.count(); }
  double dt() const { return dt_; }

  void decide(const MotionStep& step, int unit, Body& body);
  /// The velocity that avoidance chose, or as much of it as the ground allows.
  Vec2 wanted_velocity(int unit, const AvoidanceResult& result) const;
  /// Moves the unit at `velocity`: what inertia left of the wanted one.
  void act(const MotionStep& step, int unit, const AvoidanceResult& result, Vec2 velocity);

 private:
  /// The unit whose rank another carries, and the number of units from that one to it.
  struct Source {
    int unit = -1;
    int pushes = 0;
  };
  struct Agent {
    Vec2 desired;    ///< By path following.
    Vec2 preferred;  ///< The same, eased.
    float intent_x = 0;
    float intent_y = 0;
    float caution = 0;
    float remaining = 0;
    float easing = 1;
    float ground_speed = 0;  ///< The most that heavy terrain allows; 0 elsewhere.
    float agility = 1;       ///< Scales the time of its patience: a heavy unit takes longer over everything.
    int strait_looks = 0;    ///< Left until it forgets that it was held up in a strait.
    Patience patience;
    Source pushed_by;
    int left_home = -1;  ///< The tick it was last home; -1 on its first way there.
    std::int32_t mission_traits = 0;
    Course course = Course::hold;
    bool coasting = false;  ///< Far from walls and from its target, so path following need not be asked at every step.
    bool near_wall = false;
    bool has_inertia = false;
    bool may_sleep = true;
    bool queues = true;
    bool veers = false;
    bool resting = false;
    bool calm = false;  ///< Resting, still and overlapping nobody.
  };
  /// What a unit lends to those it pushes. Written by `act` and read by `decide`, so threads never meet on it.
  struct LentRank {
    std::int32_t rank;
    float preferred_x = 0;
    float preferred_y = 0;
    bool urgent = false;
  };

  void choose_preferred_velocity(const MotionStep& step, int unit, const MovementConfig& config);
  void look_for_strait(const MotionStep& step, int unit, int margin);
  std::int32_t own_rank(const MotionStep& step, int unit) const;

  PathFollowing following_{true};
  Substeps substeps_;
  Inertia inertia_;
  Posts posts_;
  std::vector<Agent> agents_;
  std::vector<std::pair<int, std::int64_t>> missions_;  ///< Each agent's, as index and serial.
  std::vector<LentRank> lent_ranks_;
  std::vector<Source> sources_;  ///< Written by `decide` and read by `act`.
  double dt_ = 0;
};

}  // namespace muster
