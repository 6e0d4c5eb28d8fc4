#pragma once

#include <optional>
#include <vector>

#include "muster/squads/assigner.hpp"
#include "muster/squads/groups.hpp"
#include "muster/squads/order.hpp"
#include "muster/squads/parsed_order.hpp"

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
  std::vector<double> unit_rooms;           ///< With `"sizing": "own"`, for each of `units`; otherwise empty.
  std::vector<double> slot_rooms;           ///< The same for each slot. A unit takes a slot of its own room.
  std::vector<int> slot_of;                 ///< For each of `units`: an index into the layout, or kUnassigned.
  std::vector<std::optional<Vec2>> fitted;  ///< Each slot of the layout at the destination.

  /// An assignment under way.
  struct Assigning {
    Assigner assigner;
    std::vector<int> offered;  ///< The layout's index of each of the assigner's slots.
    int since_tick;
  };
  std::optional<Assigning> assigning;
  /// Under `"unreachable": "approach"`, for units that are cut off from the goal: the nearest point that they can
  /// reach.
  std::optional<Vec2> short_goal;
  Pose destination;
  double shortfall = 0;  ///< See Plan::shortfall.
  int moved_slots = 0;
};

/// The squads of one order, parents first. Boats form a squad apart from the land units of their group, and so do
/// units that can only approach the goal.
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
  struct Errand {
    std::optional<Pose> site;
    std::optional<Vec2> approached;  ///< The goal, if units that cannot reach it are to go near.
  };
  void add_squads(Roster& roster, int group, const ParsedTactics& tactics, int parent, const Errand& errand) const;
  std::vector<Squad> split(int group, std::optional<Vec2> approached) const;
  void lay_out_units(Squad& squad, std::optional<Pose> site) const;
  void make_room(Squad& squad, double least_room) const;

  const Army& army_;
  const Groups& groups_;
  Terrain& terrain_;
  Counters& counters_;
};

/// Notes an exchange of slots. False unless the two units are of this squad.
bool follow_swap(Squad& squad, int unit, int other);

std::vector<int> children_of(const Roster& roster, int parent);

/// Where each squad's anchor is when the whole stands at `frame`.
std::vector<Pose> anchors_at(const Roster& roster, Pose frame);

/// A move no longer than this leaves the facing of a formation of this extent as it is.
constexpr double short_move(double extent) { return extent + 5; }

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
