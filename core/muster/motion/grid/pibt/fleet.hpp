#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "muster/motion/grid/board.hpp"
#include "muster/motion/grid/grid_model.hpp"
#include "muster/motion/grid/pibt/ground.hpp"

// The state of the "pibt" model.
namespace muster::pibt {

using grid::Aim;

constexpr int kNone = -1;
/// Beside the steps of `kSteps`.
constexpr int kStay = kStepCount;
constexpr int kUndecided = kStay + 1;

enum class Footing : std::uint8_t {
  outsider,  ///< Removed, or moved by another model.
  off_node,  ///< Where it was put or stopped, waiting for a way to a node.
  entering,  ///< On that way.
  on_nodes,
};

/// Where a unit is bound, and what is known of the way. It goes with the slot when two units exchange theirs.
struct Errand {
  Aim aim = Aim::nothing;
  Cell wanted;  ///< The node of the slot or steering target, which `goal` stands in for if that is out of reach.
  Cell goal;
  bool on_field = false;
  bool minds_flow = false;
  bool wary = false;                     ///< Whether its table goes round units that do not yield.
  std::shared_ptr<DistanceTable> table;  ///< Copies of the model share it until it has to grow.
  std::vector<int> booked = {};          ///< Its steps along corridors, as indices of `Fleet::flow`.
  int since = 0;                         ///< The tick at which it was last at its goal; the earlier has priority.
  int length = 0;                        ///< The least cost from there; among equals, the longer has priority.
  int record = kOutOfReach;              ///< The nearest it has been.
  int rescues = 0;                       ///< Searches over configurations made for its sake.
  double reroute_at = 0;                 ///< In seconds; not before this does another obstacle call for a new table.
};

struct Agent {
  Footing footing = Footing::outsider;
  bool ghost = false;
  bool blocked = false;       ///< Its best step was barred by a unit that does not yield.
  bool looked_ahead = false;  ///< Its table covers the end of its step.
  int at = 0;                 ///< The node where it stands, or where its step began.
  int step = kUndecided;      ///< `kStay` only while steps are being chosen.
  int side = 1;               ///< Of the square of cells that it covers.
  int heading = kNone;        ///< Its last step.
  int mission = kNone;
  std::int64_t serial = 0;  ///< Of its mission.
  double progress = 0;      ///< The share of its step that it has made.
  double speed = 0;
  double spare = 0;       ///< Seconds left of this tick when its last step ended.
  double decided_at = 0;  ///< In seconds.
  double waited = 0;      ///< Off the nodes, in cells that it could have travelled.
  Vec2 position;
  std::shared_ptr<const Ground> ground;
  Errand errand;

  bool stepping() const { return step < kStay; }
  /// Where it stands, or is stepping to.
  int node() const { return stepping() ? ground->after(at, step) : at; }
  Cell cell() const { return ground->view().cell_at(node()); }
  int goal() const { return ground->view().index(errand.goal); }
};

/// Who is where. Ghosts are in none of the tables.
struct Fleet {
  struct Place {
    int occupant = kNone;  ///< The unit that stands here, or whose step began here.
    int claimant = kNone;  ///< The unit that steps here, or has chosen to stay.
    int window = kNone;    ///< The rescue that keeps other units out.
  };

  std::vector<Agent> agents;       ///< By unit.
  std::vector<Place> places;       ///< By node.
  std::vector<std::int16_t> flow;  ///< By node and straight step: the routes that take it. Empty until one does.
  grid::Board outsiders;           ///< Units of other models, and those off the nodes.
  bool has_outsiders = false;
  std::vector<int> entrants;  ///< The members that are off the nodes.
  std::vector<std::shared_ptr<const Ground>> grounds;

  std::shared_ptr<const Ground> ground_for(const std::shared_ptr<const TerrainView>& view, unsigned allowed_steps);
  /// Visits those that the unit covers at `node`. Only in a knot can that be more than one.
  template <class Visit>
  void for_places(int unit, int node, const Visit& visit) {
    const int side = agents[unit].side;
    if (side == 1) return visit(places[node]);
    const int stride = agents[unit].ground->view().stride();
    for (int row = -side / 2; row < side - side / 2; ++row) {
      for (int column = -side / 2; column < side - side / 2; ++column) visit(places[node + row * stride + column]);
    }
  }
  void occupy(int unit, int occupant) {
    for_places(unit, agents[unit].at, [&](Place& place) { place.occupant = occupant; });
  }
  void cancel_bookings(Errand& errand) {
    for (const int step : std::exchange(errand.booked, {})) --flow[step];
  }
  void claim(int unit, int step) {
    agents[unit].step = step;
    for_places(unit, agents[unit].node(), [&](Place& place) { place.claimant = unit; });
  }
  void unclaim(int unit) {
    for_places(unit, agents[unit].node(), [&](Place& place) {
      if (place.claimant == unit) place.claimant = kNone;
    });
    agents[unit].step = kUndecided;
  }
  /// The outsiders in the way of a step from `node`. Valid until the next call.
  std::span<const int> outsiders_in_way(const Units& units, int unit, int node, int step) {
    if (!has_outsiders) return {};
    const Ground& ground = *agents[unit].ground;
    return outsiders.blockers(unit,
                              {ground.position(node), ground.position(ground.after(node, step)), units.radius[unit]});
  }
};

/// Highest first, as in PIBT: by the time since a unit was at its goal, then by how far it had to go. Idle units come
/// last. Drops repeats.
void sort_by_priority(const Fleet& fleet, std::vector<int>& units);

// Carrying out steps. Each unit goes at its own speed, but is never further through its step than the unit whose node
// it enters. With the rules of `Stepper`, that keeps any two 0.707 cells apart.
/// Moves the units that are stepping. If any step ends, returns the time that the last of them leaves over; if nobody
/// is stepping, all of it.
std::optional<double> advance_steps(Fleet& fleet, std::span<const int> units, double seconds);

/// Sets off units that have just chosen a step, with the time that their last one left over, or else `beat`.
void begin_steps(Fleet& fleet, std::span<const int> units, double beat);

Vec2 position_on_step(const Agent& agent);

}  // namespace muster::pibt
