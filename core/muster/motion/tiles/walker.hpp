#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "muster/motion/tiles/board.hpp"
#include "muster/motion/units.hpp"

// What the parts of the "tiles" model know of each unit. Its times are in steps: the cells it could have travelled.
namespace muster::tiles {

constexpr int kNobody = -1;
constexpr int kNoStep = -1;
/// Taken off the rank of an evicted unit, which puts it before all others.
constexpr int kEvictionPrecedence = 1 << 30;

enum class State : std::uint8_t {
  outsider,          ///< Removed, or moved by another model.
  off_node,          ///< Where it was spawned or put.
  waiting_for_path,  ///< Its search is held back by the cap.
  next_waypoint,     ///< At a node, choosing a step or waiting for one to be free.
  shoving,           ///< Between two nodes, close behind the unit it shoves, or shoved itself.
  following,         ///< Between two nodes.
  giving_way,        ///< Shoved from where it stood, and letting the other pass.
  arrived,
};

enum class Aim : std::uint8_t { nothing, slot, lead };
enum class Conflict : std::uint8_t { same_cell, swap, following, diagonal, standing };

struct Route {
  bool on_field = false;
  bool searched = false;
  std::vector<Cell> waypoints;  ///< The next is last.
  std::vector<Cell> detour;     ///< Single steps round other units, taken before anything else; the next is last.
  int commander_index = -1;     ///< The node of the commander's path that the waypoints lead to, once it has joined.
  Cell commander_offset;
};

/// Forgotten with each step.
struct Wait {
  int blocker = kNobody;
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
  Cell node;  ///< Where it stands, or is stepping to.
  Cell goal;
  Cell wanted;  ///< The node of its slot or lead, which `goal` stands in for if that is out of reach.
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
  std::int64_t turn = 0;  ///< Numbers the steps of all units. In a chain of shoves, earlier steps go first.
  int clearways_opened = 0;
  bool owns_clearway = false;
  bool may_use_clearway = false;
  int evicted_by = kNobody;
  int mission = -1;
  int order = -1;
  std::shared_ptr<const TerrainView> view;
  Route route;
  Wait wait;
  Courtesy courtesy;

  bool stepping() const { return state == State::following || state == State::shoving; }
  bool at_node() const { return !stepping() && state != State::off_node && state != State::outsider; }
  /// Not about to leave of its own accord.
  bool standing() const { return state == State::arrived || state == State::giving_way || state == State::outsider; }
  bool can_take(int step) const { return (view->steps_from(view->index(node)) >> step & 1) != 0; }
  Claim claim_for(Cell from, Cell to) const { return {view->node_position(from), view->node_position(to), radius}; }
  Claim claim_for(int step) const { return claim_for(node, node + kSteps[step]); }
};

/// The step between neighbours; `kNoStep` for any other two cells.
constexpr int step_between(Cell from, Cell to) {
  for (int step = 0; step < kStepCount; ++step) {
    if (from + kSteps[step] == to) return step;
  }
  return kNoStep;
}

}  // namespace muster::tiles
