#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "muster/marching/road.hpp"
#include "muster/navigation/terrain.hpp"
#include "muster/squads/roster.hpp"

namespace muster {

/// Up to this many degrees, units keep their slots. A greater change of facing is quicker with new ones.
constexpr double kSlightTurn = 30;
/// A formation wheels by at most this many degrees. Beyond that it faces about: its units take new slots.
constexpr double kWidestWheel = 100;

struct MarchRequest {
  const std::shared_ptr<const ParsedOrder>& order;
  const Roster& roster;  ///< Has units.
  std::span<const int> units;
  std::span<const Pose> stops;  ///< The waypoints left, then the goal.
  std::optional<Pose> from;     ///< To take over from a formation that stands there.
  bool keeps_slots = false;     ///< Whether the units go on in the slots that they have.
};

/// The way that one formation takes, how it takes it, and where it has room. Places are given as for AnchorRoute.
/// On a short move it slides, rigid and without turning to its way. Otherwise an anchor's ranks follow a road, and a
/// leader's stay rigid. It never changes, so copies of a march share it.
class MarchCourse {
 public:
  MarchCourse(const MarchRequest& request, const Army& army, const Terrain& terrain, Counters& counters);
  MarchCourse(const MarchCourse&) = delete;
  MarchCourse& operator=(const MarchCourse&) = delete;

  const AnchorRoute& route() const { return route_; }
  /// Null for a rigid formation.
  const Road* road() const { return road_ ? &*road_ : nullptr; }
  double length() const { return route_.length(); }
  bool slides() const { return slides_; }
  /// Where the anchor is, and how it would face.
  Pose at(double along) const;
  /// The first place at which the rear is on the road.
  double start() const;
  /// Whether the road ends before the front rank.
  bool runs_out(double along) const;

  /// Whether the formation can pass without breaking.
  bool passable(double along) const;
  /// Whether it can stand with every slot in its place.
  bool roomy(double along) const;
  bool straight(double along) const { return !road_ || road_->straight(body_at(along)); }
  /// The first place from `along` on where it can form and march some way; nothing if the goal comes first. It is
  /// never beyond a waypoint, which units on their own would miss.
  std::optional<double> next_rally(double along) const;

 private:
  Stretch body_at(double along) const { return {along + ranks_.from, along + ranks_.to}; }

  std::vector<Vec2> slots_;
  AnchorRoute route_;
  std::optional<Road> road_;
  Pose goal_;
  Stretch ranks_;
  double passable_width_ = 0;
  double roomy_width_ = 0;
  bool slides_ = false;
};

}  // namespace muster
