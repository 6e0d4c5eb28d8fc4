#pragma once

#include <span>
#include <vector>

#include "muster/orders/command.hpp"
#include "muster/squads/slot_planner.hpp"

namespace muster {

/// Gives the orders in force their slots: when, clear of what, and with which march.
class Deployment {
 public:
  Deployment(std::vector<Command>& commands, const MarchStep& now, Missions& missions, const Groups& groups,
             const RosterBuilder& rosters, SlotPlanner& slots, Counters& counters, Warnings& warnings)
      : commands_(commands),
        now_(now),
        missions_(missions),
        groups_(groups),
        rosters_(rosters),
        slots_(slots),
        counters_(counters),
        warnings_(warnings) {}

  /// Throws the InputError that serving it now would: too few slots for its squads, or costs over the memory limit.
  void check(const ParsedOrder& order) const;

  /// Lays out slots for whoever needs them, and does a tick's work on the assignments. `fighting` is by group.
  void serve(std::span<const std::uint8_t> fighting);
  /// Stops any assignment under way, counting the work done on it.
  void drop_assignments(Command& command);
  /// After a change of terrain: moves the slots that it spoils, and reroutes marches. The units in `refuges` count as
  /// standing there.
  void refit(const std::map<int, std::optional<Vec2>>& refuges);
  /// Has each order route round the formations and units that will not make way for it, as they now stand.
  void route_round_others();
  /// Leaves the slots where the play put them.
  void end_play(Command& command);

 private:
  enum class Need : std::uint8_t { nothing, slots_for_recruits, slots_for_all };

  Need need_of(Command& command, std::span<const std::uint8_t> fighting) const;
  bool members_changed(const Command& command) const;
  void release(Command& command);
  void take_slots(Command& command, std::vector<Disc>& taken);
  void take_slots_for_recruits(Command& command, std::vector<Disc>& taken);
  void start_march(Command& command, bool keeps_slots);
  Roster draw_up(const Command& command) const;
  std::vector<int> movers(const Command& command) const { return movers_of(command.group, groups_, now_.army); }
  /// By unit: whether it is about to get a slot.
  std::vector<bool> on_the_move(std::span<Command* const> leaving) const;
  /// What new slots must keep clear of. Those of `leaving` without a slot are about to get one, so their spots are
  /// free.
  std::vector<Disc> taken_ground(std::span<Command* const> leaving) const;

  std::vector<Command>& commands_;
  const MarchStep& now_;
  Missions& missions_;
  const Groups& groups_;
  const RosterBuilder& rosters_;
  SlotPlanner& slots_;
  Counters& counters_;
  Warnings& warnings_;
};

}  // namespace muster
