#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <vector>

#include "muster/motion/grid/board.hpp"
#include "muster/motion/grid/grid_model.hpp"

// The state of the "tiles" model. Its times are in steps: the cells a unit could have travelled.
namespace muster::tiles {

using grid::Aim;
using grid::Board;
using grid::intrusion;
using grid::kNoStep;
using grid::Reservation;
using grid::step_between;

constexpr int kNobody = -1;
/// Taken off the rank of an evicted unit, which puts it before all others.
constexpr int kEvictionPrecedence = 1 << 30;

enum class State : std::uint8_t {
  outsider,          ///< Removed, or moved by another model.
  off_node,          ///< Where it was spawned or put.
  waiting_for_path,  ///< Its search is held back by the cap.
  next_waypoint,     ///< At a node, choosing a step or waiting for one to be free.
  close_order,       ///< Between two nodes, and may be closely followed: on the march, or in a chain of shoves.
  following,         ///< Between two nodes.
  giving_way,        ///< Shoved from where it stood, and letting the other pass.
  arrived,
};

enum class Conflict : std::uint8_t { same_cell, swap, following, diagonal, standing };

constexpr int step_key(int index, int step) { return index * kStepCount + step; }

struct CellRoute {
  bool on_field = false;
  bool searched = false;
  bool exchanged = false;   ///< Whether it leads to a slot taken over on the way, and so not by the commander's path.
  bool wary = false;        ///< Whether its searches go round units that do not yield.
  std::vector<int> barred;  ///< The steps that such units were found to block, by `step_key`, sorted.
  std::vector<Cell> waypoints;  ///< The next is last.
  std::vector<Cell> detour;     ///< Single steps round other units, taken before anything else; the next is last.
  int commander_index = -1;     ///< The node of the commander's path that the waypoints lead to, once it has joined.
  Cell commander_offset;
};

/// Forgotten with each step.
struct Wait {
  int blocker = kNobody;
  int offered_to = kNobody;  ///< The last with whom it has weighed an exchange of slots.
  Conflict conflict = Conflict::following;
  double steps = 0;
  double next_try = 0;
  double next_detour = 0;
};

/// A promise to keep still while another unit passes.
struct Courtesy {
  int to = kNobody;
  double steps_left = 0;
  double until_distance = 0;
};

struct Walker {
  State state = State::outsider;
  Aim aim = Aim::nothing;
  bool ghost = false;
  bool must_repath = false;
  bool marching = false;   ///< Whether its steering target moves.
  bool uses_field = true;  ///< This, `diagonals` and `step_aside` are its mission's choices.
  bool diagonals = true;
  StepAside step_aside = StepAside::distance;
  Cell node;  ///< Where it stands, or is stepping to.
  Cell goal;
  Cell wanted;  ///< The node of its slot or steering target, which `goal` stands in for if that is out of reach.
  Vec2 position;
  double radius = 0;
  double speed = 0;
  double stride = 0;         ///< What it may still travel in this tick.
  double step_ended_at = 0;  ///< In seconds.
  int heading = kNoStep;
  int rank = 0;  ///< The lower has priority.
  int own_rank = 0;
  int hurried_steps = 0;  ///< Having queued, it takes any step onward for this many more.
  double setbacks = 0;    ///< Rises with each shove it needs, and falls with each free step.
  std::int64_t turn = 0;  ///< Numbers the steps of all units. In close order, earlier steps go first.
  int corridors_reserved = 0;
  bool owns_corridor = false;
  bool may_use_corridor = false;
  int evicted_by = kNobody;
  int mission = -1;
  int order = -1;
  std::int64_t serial = 0;  ///< Of its mission.
  std::shared_ptr<const TerrainView> view;
  CellRoute route;
  Wait wait;
  Courtesy courtesy;

  bool stepping() const { return state == State::following || state == State::close_order; }
  bool at_node() const { return !stepping() && state != State::off_node && state != State::outsider; }
  /// Not about to leave of its own accord.
  bool standing() const { return state == State::arrived || state == State::giving_way || state == State::outsider; }
  /// Its steps are the first so many of `kSteps`.
  int directions() const { return diagonals ? kStepCount : kStraightStepCount; }
  bool can_take(int step) const { return step < directions() && view->can_step(view->index(node), step); }
  /// Whether its route may use a step in one of its directions.
  bool may_route(int index, int step) const {
    return view->can_step(index, step) &&
           (route.barred.empty() || !std::ranges::binary_search(route.barred, step_key(index, step)));
  }
  /// The length of a route with nothing in its way, and its cost over the lightest ground.
  double least_length(Cell from, Cell to) const {
    return diagonals ? octile_distance(from, to) : std::abs(to.x - from.x) + std::abs(to.y - from.y);
  }
  double least_cost(Cell from, Cell to) const { return view->lightest_weight() * least_length(from, to); }
  Reservation reservation_for(Cell from, Cell to) const {
    return {view->node_position(from), view->node_position(to), radius};
  }
  Reservation reservation_for(int step) const { return reservation_for(node, node + kSteps[step]); }
};

/// A route that everybody else has to leave, and keep off, until its owner has travelled it.
struct ReservedCorridor {
  int owner = kNobody;
  Cell end;
  double steps_left = 0;
  std::vector<Reservation> lane;
  Rect surroundings;  ///< Those of two reserved corridors never overlap.

  bool covers(Vec2 point, double radius) const;
  bool is_near(Vec2 point) const;
};

/// The state of the model, and the rules that keep it consistent.
class Crowd {
 public:
  std::vector<Walker> walkers;  ///< By unit.
  Board board;
  std::vector<ReservedCorridor> corridors;

  void resize(int width, int height, std::size_t units);

  bool is_free(int unit, const Reservation& step) { return walkers[unit].ghost || board.blockers(unit, step).empty(); }
  /// Whether all who are in the way of a marching unit's step are marching out of it.
  bool can_close_up(int unit, const Reservation& step);
  bool is_vacant(int unit, Cell node);
  /// Whether `mover` has to go round `unit`, which does not yield and will not be gone soon.
  bool is_obstacle(int unit, int mover) const;
  const Units& units() const { return *units_; }
  /// Whether the unit would stand on a reserved corridor at `node`, be it its own.
  bool on_corridor(int unit, Cell node) const;

  /// Whether a unit going the other way has just left the cell that this step enters.
  bool meets_traffic(int unit, int step) const;
  void leave_trail(int unit, int step);

  /// Reserves the ground from where the unit is to the end of its step, if any.
  void reserve_ground(int unit);
  void begin_step(int unit, Cell to, State state = State::following);
  /// Moves a stepping unit as far as its stride and the units before it allow. Returns whether it reached its node.
  bool advance(int unit);
  /// `end` is the time in seconds at which the tick ends.
  void begin_tick(const Units& all, double end) {
    units_ = &all;
    now_ = end;
  }

 private:
  struct Trail {
    std::uint32_t fades_at : 29;  ///< In `kTrailTime`.
    std::uint32_t heading : 3;
  };
  static constexpr double kTrailTime = 0.125;
  std::size_t trail_index(Cell node) const { return static_cast<std::size_t>(node.y) * width_ + node.x; }
  bool held_up(int unit, Vec2 to);

  const Units* units_ = nullptr;
  std::vector<Trail> trails_;
  int width_ = 0;
  double now_ = 0;
  std::int64_t steps_begun_ = 0;
};

}  // namespace muster::tiles
