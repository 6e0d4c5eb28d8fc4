#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "muster/marching/marching.hpp"
#include "muster/orders/set_play.hpp"

namespace muster {

/// How a formation stood when its order was replaced.
struct Bearing {
  Pose pose;
  double extent = 0;      ///< From its anchor to its far edge.
  bool in_shape = false;  ///< Whether the units were at `pose`, and not just bound for it.
  Roster ranks = {};      ///< Who held which slot, if the next formation has the same ones. Its tactics may be gone.
};

/// An order in force: its formation, its slots and how far it has got. `Deployment` gives it slots, and
/// `Orders` steers it.
struct Command {
  Command(std::shared_ptr<const ParsedOrder> given, int party, std::optional<Bearing> former, const Army& army,
          const Groups& all_groups);

  bool includes(int party) const { return contains(groups, party); }
  bool repeats() const { return order->given.repeat; }
  bool marches() const { return order->tactics.march_mode != MarchMode::free && !repeats(); }
  bool under_way() const { return march && march->under_way(); }
  bool in_shape() const { return march && march->in_shape(); }
  bool last_leg() const { return marches() || leg + 1 == stops.size(); }
  bool assigning() const;
  /// Where the formation is on the march, or else where it is bound.
  Pose pose() const { return march ? march->frame() : stops[leg]; }
  Pose destination() const { return last_leg() ? stops.back() : stops[leg]; }
  /// Counts the changes to its members.
  int roster_revision(const Groups& all_groups) const;

  /// From each unit to its slot, for those that have one they can reach.
  std::vector<double> gaps(const Missions& missions) const;
  bool all_within(double gap, const Missions& missions) const;
  bool stands_in_formation(const Missions& missions) const;
  /// For the next layout of the same units, with these tactics; nothing unless it has had slots.
  std::optional<Bearing> bearing_for(const Tactics& next, const Missions& missions) const;
  /// Whether the units lie as their slots do, however far from them.
  bool in_ranks(const Missions& missions) const;
  /// The unit in front, nearest the middle.
  std::optional<int> leader(const Missions& missions) const;
  /// Whether anything is left to do but walk to the slots.
  bool busy(const Groups& all_groups) const;
  /// Whether every unit is at its last slot, or has none that it can reach.
  bool carried_out(const Groups& all_groups, const Missions& missions) const;
  /// The same for one unit. Under an order that repeats, whether it has completed a round.
  bool carried_out_by(int unit, const Groups& all_groups, const Missions& missions) const;
  /// Goes on without these units, in rising order. The others keep their slots.
  void give_up(std::span<const int> units);

  std::shared_ptr<const ParsedOrder> order;
  int group;                       ///< The order's, or the selection that was made for it.
  std::vector<int> groups;         ///< That and those below it.
  std::vector<Pose> stops;         ///< The waypoints, then the goal.
  std::size_t leg = 0;             ///< The first stop still ahead, as of the last layout.
  std::optional<Bearing> before;   ///< Until the first layout.
  std::map<int, Vec2> slots_left;  ///< The same: by unit, if the formation stood and keeps its facing.
  KeptLayout kept;
  CellBox trodden;  ///< Round the stops, and where the units have been seen.
  Roster roster;
  int laid_out_for = -1;  ///< The roster revision.
  std::optional<Marching> march;
  std::optional<int> last_leader;
  SetPlay play;
  bool playing = false;
  bool fighting = false;
  bool walks_the_rest = false;  ///< Whether the next layout is for the goal, with no new march.
  std::optional<int> disordered_since;
};

}  // namespace muster
