#pragma once

#include <optional>
#include <vector>

#include "muster/orders/assigner.hpp"
#include "muster/orders/groups.hpp"
#include "muster/orders/order.hpp"

namespace muster {

/// One formation under an order. Its slots are held by units, or by the squads whose parent it is.
struct Squad {
  int group = 0;
  const ParsedTactics* tactics = nullptr;
  int parent = -1;
  Pose place;  ///< The slot that it holds within its parent.
  Layout layout;
  double extent = 0;  ///< From its anchor to the far edge of its farthest unit.

  std::vector<int> units;
  Clearance clearance;                      ///< Fits only where all of `units` do.
  std::vector<int> slot_of;                 ///< For each of `units`: an index into the layout, or kUnassigned.
  std::vector<std::optional<Vec2>> fitted;  ///< Each slot of the layout at the destination.

  /// An assignment under way.
  struct Assigning {
    Assigner assigner;
    std::vector<int> offered;  ///< The layout's index of each of the assigner's slots.
    int since_tick;
  };
  std::optional<Assigning> assigning;
  Pose destination;
  int moved_slots = 0;
};

/// The squads of one order, parents first. Boats form a squad apart from the land units of their group.
using Roster = std::vector<Squad>;

/// Lays out the squads of orders.
class RosterBuilder {
 public:
  RosterBuilder(const Army& army, const Groups& groups, Terrain& terrain, Counters& counters)
      : army_(army), groups_(groups), terrain_(terrain), counters_(counters) {}

  /// The order's group and those below it. With a `site`, a lone formation's shape may follow the terrain there.
  /// Throws InputError if a formation has fewer slots than member groups.
  Roster draw_up(const ParsedOrder& order, std::optional<Pose> site) const;

 private:
  void add_squads(Roster& roster, int group, const ParsedTactics& tactics, int parent, std::optional<Pose> site) const;
  void add_unit_squads(Roster& roster, const Squad& pattern, std::optional<Pose> site) const;

  const Army& army_;
  const Groups& groups_;
  Terrain& terrain_;
  Counters& counters_;
};

std::vector<int> children_of(const Roster& roster, int parent);

/// Where each squad's anchor is when the whole stands at `frame`.
std::vector<Pose> anchors_at(const Roster& roster, Pose frame);

double tightest_spacing(const Roster& roster);

/// Units no farther than this from their slots stand in formation.
double formed_within(const Roster& roster, double arrival_radius);

/// Fits only where all the units of the first squad's element, land or water, do. Those of the other do not march.
Clearance marching_clearance(const Roster& roster);

/// A unit that keeps its place in the shape on the way.
struct Marcher {
  int unit;
  int squad;
  Pose offset;  ///< In the frame of the whole formation.
};

/// The units of that element that hold a slot which they can reach and which `play` does not move.
std::vector<Marcher> marchers_of(const Roster& roster, const Play& play, const Missions& missions);

/// The index of the one in front, nearest the middle; 0 if there is none.
std::size_t leader_among(std::span<const Marcher> marchers);

}  // namespace muster
