#pragma once

#include <optional>
#include <vector>

#include "muster/formation/layout.hpp"
#include "muster/orders/assigner.hpp"
#include "muster/simulation/context.hpp"

namespace muster {

/// One formation under an order. Its slots are held by units, or by the squads whose parent it is.
struct Squad {
  int group = 0;
  const Tactics* tactics = nullptr;
  int parent = -1;
  Pose place;  ///< The slot that it holds within its parent.
  Layout layout;
  double extent = 0;  ///< From its anchor to the far edge of its farthest unit.

  std::vector<int> units;
  UnitType berth;                           ///< A unit that fits only where all of `units` do.
  std::vector<int> slot_of;                 ///< For each of `units`: an index into the layout, or kUnassigned.
  std::vector<std::optional<Vec2>> fitted;  ///< Each slot of the layout at the destination.

  /// An assignment under way.
  struct Dealing {
    Assigner assigner;
    std::vector<int> offered;  ///< The layout's index of each of the assigner's slots.
    int since_tick;
  };
  std::optional<Dealing> dealing;
  Pose destination;
  int moved_slots = 0;
};

/// The squads of one order, parents first. Boats form a squad apart from the land units of their group.
using Roster = std::vector<Squad>;

/// Lays out `group` and those below it. With a `site`, a lone formation's shape may follow the terrain there.
Roster draw_up(Context& context, int group, const Tactics& tactics, std::optional<Pose> site);

/// A unit that fits only where all the units of the first squad's element do. Those of the other do not march.
UnitType marching_berth(const Roster& roster);

/// Where each squad's anchor is when the whole stands at `frame`.
std::vector<Pose> anchors_at(const Roster& roster, Pose frame);

/// Gives each squad the slot of its parent that the parent's assignment chooses, the whole standing at `frame`.
void deal_squads(Context& context, Roster& roster, Pose frame);

/// Adds what `assigner` has done to the run's work counters.
void count_work(Counters& tally, const Assigner& assigner);

}  // namespace muster
