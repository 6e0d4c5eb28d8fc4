#include "muster/marching/course.hpp"

#include <algorithm>
#include <cmath>

#include "muster/base/angles.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/marching/files.hpp"

namespace muster {
namespace {

/// Shares of its width that a formation needs, if it narrows and if not.
constexpr double kNarrowestGap = 1.0 / 6;
constexpr double kTightestFit = 0.9;

/// The centre of mass, unless a wall parts it from the unit nearest to it.
Vec2 rally_point(const Army& army, std::span<const int> units, const TerrainView& view) {
  const std::vector<Vec2>& positions = army.units().position;
  const Vec2 centre = army.centre_of_mass(units);
  const Vec2 nearest =
      positions[std::ranges::min(units, {}, [&](int unit) { return distance(positions[unit], centre); })];
  return view.in_sight(nearest, centre, view.radius()) ? centre : nearest;
}

std::vector<Vec2> all_offsets(const Roster& roster) {
  std::vector<Vec2> slots;
  const std::vector<Pose> anchors = anchors_at(roster, {});
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (roster[i].units.empty()) continue;
    for (const Pose& slot : to_map(roster[i].layout.slots, anchors[i])) slots.push_back(slot.position);
  }
  return slots;
}

AnchorRoute plan_anchor_route(const MarchRequest& request, std::span<const Vec2> slots, const Army& army,
                              const Terrain& terrain, Counters& counters) {
  const ParsedTactics& tactics = request.order->tactics;
  const Clearance clearance = marching_clearance(request.roster);
  const ScopedTimer timer(counters.navigation_ms);
  const Grid map = terrain.map_for(request.order->number);
  const TerrainView view(map, name_of(clearance.mobility), clearance.radius);

  std::vector<Vec2> points = positions_of(request.stops);
  points.insert(points.begin(), request.from ? request.from->position : rally_point(army, request.units, view));
  const double sharpest = tactics.march_mode == MarchMode::anchor ? kWidestWheel : 180;
  const bool narrows = tactics.march_mode == MarchMode::anchor && tactics.march.narrowing;
  AnchorRoute route({map, view, points, slots, sharpest, narrows, tactics.march.small_obstacle});
  counters.field_cells_expanded += route.cells_expanded();
  return route;
}

}  // namespace

MarchCourse::MarchCourse(const MarchRequest& request, const Army& army, const Terrain& terrain, Counters& counters)
    : slots_(all_offsets(request.roster)),
      route_(plan_anchor_route(request, slots_, army, terrain, counters)),
      goal_(request.stops.back()) {
  const ParsedTactics& tactics = request.order->tactics;
  const double extent = request.roster.front().extent;
  slides_ = request.stops.size() == 1 && length() <= short_move(extent) &&
            route_.in_reach(route_.position(0), route_.position(length()));
  if (slides_ || tactics.march_mode == MarchMode::fixed) return;

  const ScopedTimer timer(counters.navigation_ms);
  Stretch files;
  double reach = 0;
  for (const Vec2 slot : slots_) {
    ranks_.include(slot.x);
    files.include(slot.y);
    reach = std::max(reach, muster::length(slot));
  }
  road_.emplace(route_, ranks_, reach);
  const double girth = 2 * route_.landmarks().radius();
  const bool narrows = tactics.march.narrowing;
  passable_width_ = (narrows ? kNarrowestGap : kTightestFit) * (files.size() + girth) - girth;
  const double closed_up = std::min(1.0, kFileHeadway * girth / tightest_spacing(request.roster));
  roomy_width_ = narrows ? closed_up * files.size() : passable_width_;
}

Pose MarchCourse::at(double along) const {
  if (slides_) return {route_.position(along), goal_.facing};
  return road_ ? Pose{route_.position(along), wrap_degrees(road_->heading(along))} : route_.at(along);
}

double MarchCourse::start() const {
  const double limit = route_.waypoints().empty() ? length() : route_.waypoints().front();
  return road_ ? std::clamp(road_->extent().from - ranks_.from, 0.0, limit) : 0;
}

bool MarchCourse::runs_out(double along) const { return road_ && along + ranks_.to > road_->extent().to; }

bool MarchCourse::passable(double along) const {
  return road_ ? road_->width(body_at(along)) >= passable_width_ : roomy(along);
}

bool MarchCourse::roomy(double along) const {
  if (slides_) return route_.fits(at(along));
  return road_ ? !runs_out(along) && road_->width(body_at(along)) >= roomy_width_ : route_.fits(along);
}

std::optional<double> MarchCourse::next_rally(double along) const {
  // Forming up pays only if the march then lasts, and needs some room behind for those still arriving.
  constexpr double kRoomBehind = 3;
  const double worthwhile = std::max(4.0, 2 * route_.half_width());
  const std::vector<double>& waypoints = route_.waypoints();
  const auto waypoint = std::ranges::upper_bound(waypoints, along);
  const double limit = waypoint == waypoints.end() ? length() : *waypoint;
  double rally = along;
  for (int ahead = 0; rally < limit; ++ahead) {
    const double place = along + ahead;
    if (place <= rally + 1 ? !roomy(place) : !passable(place)) {
      rally = place + 1 + kRoomBehind;
    } else if (place >= rally + worthwhile || (place >= length() && rally + kRoomBehind < length())) {
      return rally;
    } else if (place >= length()) {
      break;
    }
  }
  return waypoint == waypoints.end() ? std::nullopt : std::optional(*waypoint);
}

}  // namespace muster
