#include "muster/motion/models.hpp"

#include <algorithm>
#include <utility>

#include "muster/motion/grid/entry.hpp"
#include "muster/motion/grid/tiles/corridors.hpp"
#include "muster/motion/grid/tiles/ranks.hpp"
#include "muster/motion/grid/tiles/rules.hpp"

namespace muster::tiles {
namespace {

Cell reachable_goal(const Walker& walker) {
  return grid::goal_within_reach(*walker.view, walker.node, walker.aim, walker.wanted);
}

void join_mission(Walker& walker, int index, const Mission& mission) {
  walker.mission = index;
  walker.serial = mission.serial;
  walker.order = mission.order;
  walker.uses_field = mission.navigator->uses_field();
  walker.diagonals = mission.movement.diagonals;
  walker.step_aside =
      parse_choice<StepAside>(kStepAsides, mission.movement.tiles.step_aside, "movement.tiles.step_aside");
}

void start_route(Walker& walker, const Mission& mission) {
  walker.goal = reachable_goal(walker);
  walker.route = {};
  walker.route.on_field = walker.aim == Aim::slot && mission.field != nullptr && walker.goal == walker.wanted;
  walker.courtesy = {};
  walker.wait = {};
  walker.owns_corridor = false;
  tidy_route(walker, mission);
  if (walker.stepping() || walker.state == State::off_node) return;
  walker.state = walker.route.on_field || walker.node == walker.goal ? State::next_waypoint : State::waiting_for_path;
}

/// A steering target has moved on: a long route is extended, and a short one found afresh.
void extend_route(Walker& walker) {
  const Cell old_goal = std::exchange(walker.goal, reachable_goal(walker));
  std::vector<Cell>& waypoints = walker.route.waypoints;
  if (waypoints.size() > 1 && octile_distance(old_goal, walker.goal) <= kLookAhead) {
    waypoints.insert(waypoints.begin(), walker.goal);
  } else {
    waypoints.clear();
    walker.route.searched = false;
  }
  if (walker.state == State::arrived || walker.state == State::waiting_for_path) walker.state = State::next_waypoint;
}

class TilesModel final : public grid::GridModel {
 public:
  std::unique_ptr<MovementModel> clone() const override { return std::make_unique<TilesModel>(*this); }

 private:
  void walk(const MotionStep& step, bool revised) override {
    const std::span<const int> members = GridModel::members();
    const std::int64_t tested_before = crowd_.board.reservations_tested();
    crowd_.begin_tick(step.units, (step.tick + 1) * step.dt);
    const auto displaced = [&](int unit) { return crowd_.walkers[unit].position != step.units.position[unit]; };
    bool rerank = revised || std::ranges::any_of(members, displaced);
    if (rerank) enrol(step, members);
    for (const int unit : outsiders()) {
      if (displaced(unit)) mark_outsider(step, unit);
    }
    if (!outsiders().empty()) stop_for_outsiders(step, members);
    for (const int unit : members) rerank |= aim(step, unit);
    if (rerank || priorities_.is_due(crowd_, step.missions)) priorities_.update(crowd_, step.missions, members);

    const std::vector<int>& turns = take_turns(step.units);

    // Steps under way end first, so that everybody chooses from the same free ground.
    for (const int unit : turns) {
      Walker& walker = crowd_.walkers[unit];
      walker.speed = pace_of(step, unit);
      walker.stride = walker.speed * step.dt;
      if (walker.speed == 0) continue;
      if (walker.state == State::off_node) enter_nodes(step, unit);
      if (walker.stepping()) advance(step, unit);
    }
    planner_.begin_tick(step, crowd_, members);
    tend_corridors(step, crowd_, planner_);
    Rules rules(step, crowd_, planner_, shover_);
    for (const int unit : turns) spend_stride(step, rules, unit);

    put_units(step, [&](int unit) { return crowd_.walkers[unit].position; });
    step.tally.neighbours_tested += crowd_.board.reservations_tested() - tested_before;
  }

  /// By priority, but marching units first and from front to back, so that each finds the one ahead already moving.
  const std::vector<int>& take_turns(const Units& units) {
    const auto marching = [&](int unit) { return crowd_.walkers[unit].marching; };
    if (std::ranges::none_of(priorities_.units(), marching)) return priorities_.units();
    std::vector<std::pair<double, int>> places;
    for (const int unit : priorities_.units()) {
      const double ahead =
          marching(unit) ? dot(units.position[unit], normalized(units.steering_target[unit].velocity)) : -kNoWay;
      places.emplace_back(-ahead, unit);
    }
    std::ranges::stable_sort(places, {}, &std::pair<double, int>::first);
    turns_.clear();
    for (const auto& [place, unit] : places) turns_.push_back(unit);
    return turns_;
  }

  /// Takes in new members, lets others go, and stops steps that the terrain or a new unit no longer allows.
  void enrol(const MotionStep& step, std::span<const int> members) {
    const Units& units = step.units;
    const TerrainView& any_view = *step.missions[units.mission[members.front()]].view;
    const auto known = static_cast<int>(crowd_.walkers.size());
    crowd_.resize(any_view.width(), any_view.height(), units.size());
    bool upset = std::ranges::any_of(members, [&](int unit) {
      const Walker& walker = crowd_.walkers[unit];
      return walker.view != step.missions[units.mission[unit]].view || walker.position != units.position[unit];
    });
    for (const int unit : others()) {
      upset |= std::exchange(crowd_.walkers[unit], {}).state != State::outsider;
      crowd_.board.release(unit);
    }
    for (const int unit : outsiders()) mark_outsider(step, unit);
    for (const int unit : members) {
      if (upset) check_footing(step, unit);
    }
    for (const int unit : members) {
      const Walker& walker = crowd_.walkers[unit];
      if (known == std::ssize(crowd_.walkers) || !walker.stepping() || walker.ghost) continue;
      const Reservation rest = {walker.position, walker.view->node_position(walker.node), walker.radius};
      if (std::ranges::any_of(crowd_.board.blockers(unit, rest), [&](int other) { return other >= known; })) {
        take_off_nodes(step, unit);
      }
    }
  }

  void stop_for_outsiders(const MotionStep& step, std::span<const int> members) {
    for (const int unit : members) {
      const Walker& walker = crowd_.walkers[unit];
      if (!walker.stepping() || walker.ghost) continue;
      const Vec2 end = walker.view->node_position(walker.node);
      const auto is_hit = [&](int other) {
        return crowd_.walkers[other].state == State::outsider &&
               grid::runs_into_outsider(step, unit, end, walker.speed, other);
      };
      if (std::ranges::any_of(crowd_.board.blockers(unit, {walker.position, end, walker.radius}), is_hit))
        take_off_nodes(step, unit);
    }
  }

  void take_off_nodes(const MotionStep& step, int unit) {
    Walker& walker = crowd_.walkers[unit];
    walker = {};
    walker.state = State::off_node;
    walker.position = step.units.position[unit];
    walker.radius = step.units.radius[unit];
    walker.ghost = step.units.ghost[unit] != 0;
    walker.view = step.missions[step.units.mission[unit]].view;
    walker.node = walker.view->node_of(walker.position);
    crowd_.reserve_ground(unit);
  }

  void check_footing(const MotionStep& step, int unit) {
    Walker& walker = crowd_.walkers[unit];
    const std::shared_ptr<const TerrainView>& view = step.missions[step.units.mission[unit]].view;
    const bool sound = walker.state != State::outsider && walker.position == step.units.position[unit] &&
                       grid::has_footing(*view, walker.position, walker.node, walker.radius);
    if (!sound) take_off_nodes(step, unit);
    if (std::exchange(walker.view, view) != view) walker.mission = -1;
    crowd_.reserve_ground(unit);
  }

  void mark_outsider(const MotionStep& step, int unit) {
    const Vec2 position = step.units.position[unit];
    crowd_.walkers[unit].position = position;
    crowd_.walkers[unit].radius = step.units.radius[unit];
    crowd_.reserve_ground(unit);
  }

  /// Follows changes of mission, slot and steering target. Returns whether the unit's priority may have changed.
  bool aim(const MotionStep& step, int unit) {
    const Units& units = step.units;
    Walker& walker = crowd_.walkers[unit];
    const Mission& mission = step.missions[units.mission[unit]];
    const Aim now = grid::aim_of(units, unit);
    walker.marching = now == Aim::steering_target && units.steering_target[unit].velocity != Vec2{};
    const bool same_mission =
        units.mission[unit] == walker.mission && mission.serial == walker.serial && mission.order == walker.order;
    const bool same_task = same_mission && now == walker.aim;
    const Cell wanted = now == Aim::nothing ? walker.wanted : walker.view->node_of(grid::aim_point(units, unit));
    if (same_task && wanted == walker.wanted) return false;
    walker.wanted = wanted;
    if (same_task && now == Aim::steering_target) {
      extend_route(walker);
      return false;
    }
    walker.aim = now;
    if (!same_mission) join_mission(walker, units.mission[unit], mission);
    start_route(walker, mission);
    walker.route.exchanged = same_task;
    return true;
  }

  void enter_nodes(const MotionStep& step, int unit) {
    Walker& walker = crowd_.walkers[unit];
    const std::optional<Cell> entry =
        grid::find_entry(crowd_.board, *walker.view,
                         {unit, walker.position, walker.radius, walker.ghost, walker.wait.steps, !outsiders().empty()});
    walker.wait.steps += walker.stride;
    if (!entry) return;
    crowd_.begin_step(unit, *entry);
    start_route(walker, step.missions[walker.mission]);
  }

  bool advance(const MotionStep& step, int unit) {
    if (!crowd_.advance(unit)) return false;
    Walker& walker = crowd_.walkers[unit];
    const bool stranded = walker.aim == Aim::slot && walker.goal != walker.wanted;
    if (stranded) walker.goal = walker.node;
    tidy_route(walker, step.missions[walker.mission]);
    return true;
  }

  void spend_stride(const MotionStep& step, Rules& rules, int unit) {
    const Walker& walker = crowd_.walkers[unit];
    while (walker.stride > 0) {
      if (walker.state == State::next_waypoint || walker.state == State::giving_way) rules.decide(unit);
      if (!walker.stepping() || !advance(step, unit)) return;
    }
  }

  Crowd crowd_;
  Priorities priorities_;
  Planner planner_;
  Shover shover_;
  std::vector<int> turns_;
};

}  // namespace
}  // namespace muster::tiles

std::unique_ptr<muster::MovementModel> muster::make_tiles_model() { return std::make_unique<tiles::TilesModel>(); }
