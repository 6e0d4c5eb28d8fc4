#pragma once

#include <functional>
#include <map>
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
  /// The same at each of the other stops of an order that repeats.
  std::vector<std::vector<std::optional<Vec2>>> fitted_on_round;
  std::vector<int> slots_kept;  ///< Until the assignment: if the units are to keep their places, the slot of each.

  /// An assignment under way.
  struct Assigning {
    Assigner assigner;
    std::vector<int> offered;  ///< The layout's index of each of the assigner's slots.
    int since_tick;
    bool keeps_places;
  };
  std::optional<Assigning> assigning;
  /// Under `"unreachable": "approach"`, for units that are cut off from the goal: the nearest point that they can
  /// reach.
  std::optional<Vec2> short_goal;
  Pose destination;
  double shortfall = 0;  ///< See Plan::shortfall.
  int moved_slots = 0;
  bool recruited = false;  ///< Whether it joined later, and so makes its own way while the others march.
};

/// The squads of one order, parents first. Boats and aircraft form squads apart from the land units of their group, and
/// so do units that can only approach the goal, and a few recruits.
using Roster = std::vector<Squad>;

/// For the shape "keep".
struct KeptLayout {
  std::map<int, Vec2> places;  ///< Where each unit was when the order was given.
  double facing = 0;           ///< Of the formation whose slots lie as those did.
};

/// Lays out the squads of orders.
class RosterBuilder {
 public:
  RosterBuilder(const Army& army, const Groups& groups, Terrain& terrain, Counters& counters)
      : army_(army), groups_(groups), terrain_(terrain), counters_(counters) {}

  /// `group` and those below it. With a `site`, a lone formation's shape may follow the terrain there.
  /// Throws InputError if a formation has fewer slots than member groups.
  Roster draw_up(const ParsedOrder& order, int group, std::optional<Pose> site, const KeptLayout& kept = {}) const;

 private:
  struct Placing {
    std::optional<Pose> site;
    std::optional<Vec2> approached;  ///< The goal, if units that cannot reach it are to go near.
    const KeptLayout& kept;
  };
  void add_squads(Roster& roster, int group, const ParsedTactics& tactics, int parent, const Placing& placing) const;
  std::vector<Squad> split(int group, std::optional<Vec2> approached) const;
  void lay_out_units(Squad& squad, std::optional<Pose> site) const;
  void keep_layout(Squad& squad, const KeptLayout& kept) const;
  void make_room(Squad& squad, double least_room) const;

  const Army& army_;
  const Groups& groups_;
  Terrain& terrain_;
  Counters& counters_;
};

/// Notes an exchange of slots. False unless the two units are of this squad.
bool follow_swap(Squad& squad, int unit, int other);

/// Takes the units for which `leaves` holds out of the squad. Their slots stay empty.
void drop_members(Squad& squad, const std::function<bool(int unit)>& leaves);

std::vector<int> children_of(const Roster& roster, int parent);

/// Where each squad's anchor is when the whole stands at `frame`.
std::vector<Pose> anchors_at(const Roster& roster, Pose frame);

/// A move no longer than this leaves the facing of a formation of this extent as it is.
constexpr double short_move(double extent) { return extent + 5; }

double tightest_spacing(const Roster& roster);

/// Units no farther than this from their slots stand in formation.
double formed_within(const Roster& roster, double arrival_radius);

/// Fits only where all the units of the first squad's element do. Those of the others do not march.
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
