#include "muster/motion/grid/tiles/crowd.hpp"

#include <algorithm>

#include "muster/base/assert.hpp"

namespace muster::tiles {
namespace {

/// In steps: a little longer than the gap between two units of a stream.
constexpr double kTrailLife = 4;

}  // namespace

bool ReservedCorridor::is_near(Vec2 point) const {
  return point.x >= surroundings.x && point.x <= surroundings.x + surroundings.width && point.y >= surroundings.y &&
         point.y <= surroundings.y + surroundings.height;
}

bool ReservedCorridor::covers(Vec2 point, double radius) const {
  return std::ranges::any_of(lane, [&](const Reservation& step) { return intrusion(point, radius, step) > 0; });
}

void Crowd::resize(int width, int height, std::size_t units) {
  walkers.resize(units);
  board.resize(width, height, units);
  trails_.resize(static_cast<std::size_t>(width) * height);
  width_ = width;
}

bool Crowd::is_vacant(int unit, Cell node) {
  const Walker& walker = walkers[unit];
  return walker.ghost || board.vacant(unit, walker.view->node_position(node), walker.radius);
}

bool Crowd::can_close_up(int unit, const Reservation& step) {
  return walkers[unit].marching && std::ranges::all_of(board.blockers(unit, step), [&](int other) {
           const Walker& leader = walkers[other];
           const Vec2 end = board.reservation_of(other).to;
           return leader.state == State::close_order && intrusion(end, leader.radius, step) == 0 &&
                  cell_of(end) != cell_of(step.to) && dot(step_direction(leader.heading), step.to - step.from) > 0;
         });
}

bool Crowd::is_obstacle(int unit, int mover) const {
  const bool yields = walkers[unit].state != State::outsider && grid::yields(*units_, unit, mover);
  return !yields && crawls_beside(length(units_->velocity[unit]), units_->speed[mover]);
}

bool Crowd::on_corridor(int unit, Cell node) const {
  const Walker& walker = walkers[unit];
  const Vec2 point = walker.view->node_position(node);
  return !walker.ghost && std::ranges::any_of(corridors, [&](const ReservedCorridor& way) {
    return way.is_near(point) && way.covers(point, walker.radius);
  });
}

bool Crowd::meets_traffic(int unit, int step) const {
  const Trail& trail = trails_[trail_index(walkers[unit].node + kSteps[step])];
  return now_ < trail.fades_at * kTrailTime && dot(step_direction(trail.heading), step_direction(step)) < 0;
}

void Crowd::leave_trail(int unit, int step) {
  const Walker& walker = walkers[unit];
  if (walker.ghost) return;
  const double fades_at = std::min((now_ + kTrailLife / walker.speed) / kTrailTime + 1, 5e8);
  trails_[trail_index(walker.node)] = {static_cast<std::uint32_t>(fades_at), static_cast<std::uint32_t>(step)};
}

void Crowd::reserve_ground(int unit) {
  const Walker& walker = walkers[unit];
  if (walker.ghost) return;
  const Vec2 to = walker.stepping() ? walker.view->node_position(walker.node) : walker.position;
  board.reserve(unit, {walker.position, to, walker.radius});
}

void Crowd::begin_step(int unit, Cell to, State state) {
  Walker& walker = walkers[unit];
  std::vector<Cell>& detour = walker.route.detour;
  detour.resize(!detour.empty() && detour.back() == to ? detour.size() - 1 : 0);
  const bool entering = walker.state == State::off_node;
  walker.heading = entering ? kNoStep : step_between(walker.node, to);
  MUSTER_ASSERT(entering || walker.heading != kNoStep);
  walker.turn = entering ? 0 : ++steps_begun_;
  if (walker.wait.blocker != kNobody) {
    // The way came free partway through the tick. With a whole stride the unit would catch up, and stop again.
    const double since = now_ - walkers[walker.wait.blocker].step_ended_at;
    walker.stride = std::clamp(since * walker.speed - 1e-6, 0.0, walker.stride);
  }
  walker.node = to;
  walker.state = state;
  walker.wait = {};
  reserve_ground(unit);
}

bool Crowd::held_up(int unit, Vec2 to) {
  const Walker& walker = walkers[unit];
  return std::ranges::any_of(board.blockers(unit, {walker.position, to, walker.radius}), [&](int other) {
    return walkers[other].turn < walker.turn && walkers[other].state != State::outsider;
  });
}

bool Crowd::advance(int unit) {
  Walker& walker = walkers[unit];
  MUSTER_ASSERT(walker.stepping());
  const Vec2 end = walker.view->node_position(walker.node);
  const double left = distance(walker.position, end);
  const bool completes = walker.stride >= left;
  Vec2 to = end;
  if (!completes) {
    const Vec2 way = (end - walker.position) / left;
    to = walker.position + way * walker.stride;
    // A diagonal passes through a corner, which belongs to a cell beside it.
    if (cell_of(to) != cell_of(walker.position) && cell_of(to) != cell_of(end)) to -= way * 1e-9;
  }
  const bool in_chain = walker.state == State::close_order;
  if (in_chain && !walker.ghost && held_up(unit, to)) return false;
  walker.position = to;
  walker.stride = completes ? walker.stride - left : 0;
  if (completes) {
    walker.state = State::next_waypoint;
    walker.step_ended_at = now_ - walker.stride / walker.speed;
  }
  if (completes || in_chain) reserve_ground(unit);
  return completes;
}

}  // namespace muster::tiles
