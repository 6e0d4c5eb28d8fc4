#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "muster/motion/group_speed.hpp"
#include "muster/navigation/methods.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/navigation/route.hpp"
#include "muster/navigation/straightener.hpp"

namespace muster {

/// How a unit finds its way at present.
enum class Course : std::uint8_t {
  hold,    ///< Nowhere to go, or no way there.
  field,   ///< By the mission's field, until the slot is near.
  direct,  ///< Straight for the slot or steering target.
  route,   ///< By waypoints of its own.
  search,  ///< Waiting for a path.
};

/// Where a unit would go if it were alone.
struct PreferredVelocity {
  Vec2 velocity;
  double speed = 0;      ///< Of `velocity`, if `can_stop`.
  double remaining = 0;  ///< To the formation on Course::field, else to the slot or steering target.
  Course course = Course::hold;
  bool can_stop = false;  ///< Heading straight for a target that is at rest.
  bool landing = false;   ///< `velocity` ends exactly on the target within this step.
};

/// Turns fields, paths, slots and steering targets into a preferred velocity, for every model that moves units freely.
class PathFollowing {
 public:
  /// With `look_ahead`, a unit aims a few nodes down the field; otherwise it takes the heading of its own node.
  explicit PathFollowing(bool look_ahead) : look_ahead_(look_ahead) {}

  /// Once a tick: notices new orders and terrain, and makes the searches that units asked for.
  void prepare(const MotionStep& step, std::span<const int> members);
  /// Once a tick for each member that is not at rest, before `preferred_velocity`: looks ahead and may change course.
  /// Different units may be reviewed on different threads.
  void review(const MotionStep& step, int unit, bool impeded);
  /// For a step of `dt`, slowing to `gain` times the distance near the target.
  PreferredVelocity preferred_velocity(const MotionStep& step, int unit, double dt, double gain, bool impeded);
  double speed(int unit) const { return speeds_.of(unit); }

 private:
  struct Traveller {
    Vec2 heading;  ///< The field's, at `node`.
    Vec2 routed_to;
    Cell node = {-1, -1};
    Cell next;
    float cost = 0;
    float leaves_field_at = 0;
    bool near_wall = false;
    bool has_target = false;
    bool routed_before = false;
  };
  /// What a unit's course was planned for.
  struct PlannedFor {
    Vec2 slot;
    int mission = -1;
    std::int64_t serial = 0;
    bool has_slot = false;
    bool operator==(const PlannedFor&) const = default;
  };
  /// Holds the view, so that a rebuilt one cannot reuse the address.
  struct KnownMission {
    std::shared_ptr<const TerrainView> view;
    std::int64_t field_serial = 0;
    bool has_commander = false;
  };

  static Vec2 target_of(const Units& units, int unit) {
    return units.steered_by[unit] ? units.steering_target[unit].position : units.slot[unit];
  }
  /// Whether a unit's route for the whole trip is straightened. One that others follow at their offsets is not.
  static bool hugs_walls(const Mission& mission) {
    return !mission.navigator->uses_field() && !mission.navigation.commander;
  }
  void adopt_changes(const MotionStep& step, std::span<const int> members);
  void restart(const MotionStep& step, int unit);
  void serve_searches(const MotionStep& step, std::span<const int> members);
  void search(const MotionStep& step, int unit);
  void follow_commander(const MotionStep& step, int commander, std::span<const int> members);
  void review_field(const MotionStep& step, int unit, bool look);
  void review_route(const MotionStep& step, int unit, bool look, bool impeded);
  bool read_field(const Mission& mission, Vec2 position, Traveller& traveller) const;
  static void look_down_field(const Mission& mission, Vec2 position, Traveller& traveller);

  bool look_ahead_;
  GroupSpeed speeds_;
  PathFinder finder_;
  Straightener straightener_;
  std::vector<Cell> path_;
  std::vector<Course> courses_;
  std::vector<Traveller> travellers_;
  std::vector<Route> routes_;
  std::vector<PlannedFor> planned_for_;
  std::vector<KnownMission> known_missions_;
  std::int64_t revision_ = -1;
  std::size_t first_in_line_ = 0;
};

}  // namespace muster
