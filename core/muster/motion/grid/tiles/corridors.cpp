#include "muster/motion/grid/tiles/corridors.hpp"

#include <algorithm>

#include "muster/base/assert.hpp"
#include "muster/spatial/box.hpp"

namespace muster::tiles {
namespace {

constexpr double kCorridorMargin = 3;
constexpr double kSamePlace = 12;
/// In steps. The limit only matters where the route cannot be emptied.
constexpr double kCorridorLife = 40;
constexpr double kCorridorLifePerCell = 8;

bool overlap(const Rect& a, const Rect& b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/// Makes the owner's detour the lane.
void lay_lane(ReservedCorridor& way, const Walker& owner) {
  MUSTER_ASSERT(!owner.route.detour.empty());
  way.end = owner.route.detour.front();
  way.lane.clear();
  Cell from = owner.node;
  Box box = {owner.position, owner.position};
  for (auto node = owner.route.detour.rbegin(); node != owner.route.detour.rend(); from = *node++) {
    way.lane.push_back(owner.reservation_for(from, *node));
    box.add(way.lane.back().to);
  }
  const double margin = kCorridorMargin + owner.radius;
  way.surroundings = {box.low.x - margin, box.low.y - margin, box.size().x + 2 * margin, box.size().y + 2 * margin};
}

void release_corridor(Crowd& crowd, ReservedCorridor& way) {
  for (Walker& walker : crowd.walkers) {
    if (walker.evicted_by == way.owner) end_eviction(walker);
  }
  crowd.walkers[way.owner].owns_corridor = false;
  way.owner = kNobody;
}

void drop_closed(Crowd& crowd) {
  std::erase_if(crowd.corridors, [](const ReservedCorridor& way) { return way.owner == kNobody; });
}

void evict_trespassers(const MotionStep& step, Crowd& crowd, Planner& planner, const ReservedCorridor& way) {
  std::vector<int> trespassers;
  for (const Reservation& stretch : way.lane) {
    const std::vector<int>& blockers = crowd.board.blockers(way.owner, stretch);
    trespassers.insert(trespassers.end(), blockers.begin(), blockers.end());
  }
  Walker& owner = crowd.walkers[way.owner];
  owner.may_use_corridor = trespassers.empty() && !owner.route.detour.empty();
  for (const int unit : trespassers) {
    Walker& walker = crowd.walkers[unit];
    const bool leaving = walker.evicted_by != kNobody && !walker.route.detour.empty();
    if (!grid::yields(step.units, unit, way.owner)) continue;
    if (leaving || !walker.at_node() || walker.owns_corridor || !planner.find_refuge(step, crowd, unit, way)) continue;
    walker.evicted_by = way.owner;
    walker.rank = walker.own_rank - kEvictionPrecedence;
    walker.state = State::next_waypoint;
    walker.courtesy = {};
    walker.wait = {};
  }
}

/// Of the units whose slots lie on the lane, the one with the highest priority, so that they go back in order.
int successor_of(const Crowd& crowd, const ReservedCorridor& way) {
  int best = kNobody;
  for (int unit = 0; unit < static_cast<int>(crowd.walkers.size()); ++unit) {
    const Walker& walker = crowd.walkers[unit];
    if (walker.aim != Aim::slot || walker.node == walker.goal || !way.is_near(walker.position)) continue;
    if (!way.covers(walker.view->node_position(walker.goal), walker.radius)) continue;
    if (best == kNobody || walker.own_rank < crowd.walkers[best].own_rank) best = unit;
  }
  return best;
}

/// The unit of highest priority that is held up in the same place as `unit`. Serving another first would be undone.
int first_in_line(const Crowd& crowd, int unit) {
  const Vec2 place = crowd.walkers[unit].position;
  for (int other = 0; other < static_cast<int>(crowd.walkers.size()); ++other) {
    const Walker& walker = crowd.walkers[other];
    if (walker.aim != Aim::slot || walker.own_rank >= crowd.walkers[unit].own_rank || walker.node == walker.goal)
      continue;
    const bool held_up = walker.state != State::following || walker.setbacks > 0;
    const bool has_way = walker.state != State::off_node && walker.state != State::waiting_for_path;
    if (held_up && has_way && !walker.ghost && distance(walker.position, place) < kSamePlace &&
        octile_distance(walker.node, walker.goal) < 2 * kSamePlace) {
      unit = other;
    }
  }
  return unit;
}

}  // namespace

void end_eviction(Walker& walker) {
  walker.evicted_by = kNobody;
  walker.rank = walker.own_rank;
  walker.route.detour.clear();
}

void reserve_corridor(const MotionStep& step, Crowd& crowd, Planner& planner, int asker) {
  const int unit = first_in_line(crowd, asker);
  Walker& walker = crowd.walkers[unit];
  const auto outranks = [&](const ReservedCorridor& other) {
    return crowd.walkers[other.owner].own_rank <= walker.own_rank;
  };
  const auto rules_here = [&](const ReservedCorridor& other) {
    return outranks(other) && other.is_near(walker.position);
  };
  if (std::ranges::any_of(crowd.corridors, rules_here)) return;
  if (walker.evicted_by != kNobody || !planner.plan_corridor(step, crowd, unit)) return;
  ReservedCorridor way;
  lay_lane(way, walker);
  const auto clashes = [&](const ReservedCorridor& other) { return overlap(way.surroundings, other.surroundings); };
  if (std::ranges::any_of(crowd.corridors,
                          [&](const ReservedCorridor& other) { return clashes(other) && outranks(other); })) {
    return;
  }
  for (ReservedCorridor& other : crowd.corridors) {
    if (clashes(other)) release_corridor(crowd, other);
  }
  drop_closed(crowd);
  way.owner = unit;
  way.steps_left = kCorridorLife + kCorridorLifePerCell * static_cast<double>(way.lane.size());
  walker.owns_corridor = true;
  walker.may_use_corridor = false;
  walker.setbacks /= 2;
  ++walker.corridors_reserved;
  walker.courtesy = {};
  crowd.corridors.push_back(std::move(way));
}

void tend_corridors(const MotionStep& step, Crowd& crowd, Planner& planner) {
  std::vector<int> successors;
  for (ReservedCorridor& way : crowd.corridors) {
    Walker& owner = crowd.walkers[way.owner];
    way.steps_left -= owner.speed * step.dt;
    const bool travelled = owner.at_node() && owner.node == way.end;
    if (travelled && owner.node == owner.goal) successors.push_back(successor_of(crowd, way));
    if (travelled || !owner.owns_corridor || way.steps_left <= 0) {
      release_corridor(crowd, way);
      continue;
    }
    const bool shoved_off = owner.route.detour.empty() && owner.node != way.end;
    if (shoved_off && planner.replan_corridor(step, crowd, way)) lay_lane(way, owner);
    evict_trespassers(step, crowd, planner, way);
  }
  drop_closed(crowd);
  for (const int unit : successors) {
    if (unit != kNobody) reserve_corridor(step, crowd, planner, unit);
  }
}

}  // namespace muster::tiles
