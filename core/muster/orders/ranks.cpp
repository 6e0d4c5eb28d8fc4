#include "muster/orders/ranks.hpp"

#include <algorithm>

#include "muster/base/angles.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {
namespace {

/// Recruits are few up to this many, or up to this share of the units that they join.
constexpr double kFewRecruits = 3;
constexpr double kFewRecruitsShare = 0.25;

}  // namespace

bool keep_ranks(Command& command) {
  const auto alike = [](const Squad& one, const Squad& other) {
    return one.units == other.units && one.parent == other.parent && one.slot_rooms == other.slot_rooms &&
           one.layout.slots.size() == other.layout.slots.size();
  };
  if (!command.before || std::abs(wrap_degrees(command.pose().facing - command.before->pose.facing)) > kSlightTurn ||
      !std::ranges::equal(command.roster, command.before->ranks, alike))
    return false;
  for (std::size_t i = 0; i < command.roster.size(); ++i) {
    command.roster[i].place = command.before->ranks[i].place;
    if (command.roster[i].slots_kept.empty()) command.roster[i].slots_kept = command.before->ranks[i].slot_of;
  }
  return true;
}

bool has_few_recruits(const Command& command, std::size_t movers, const Army& army) {
  const ParsedOrder& order = *command.order;
  if (command.groups.size() > 1 || command.assigning() || !command.last_leg() ||
      (command.under_way() && command.stops.size() > 1) || command.repeats() || !order.given.play.slots.empty())
    return false;
  std::size_t living = 0;
  bool is_formed = command.under_way();
  for (const Squad& squad : command.roster) {
    // Roles and sizes say where in the shape a unit belongs.
    if (!squad.layout.roles.empty() || !squad.slot_rooms.empty()) return false;
    for (const int unit : squad.units) {
      if (!army.units().alive[unit] && order.tactics.on_loss == OnLoss::close_ranks) return false;
      living += army.units().alive[unit];
      is_formed = is_formed || army.arrived(unit);
    }
  }
  return is_formed && static_cast<double>(movers - living) <=
                          std::max(kFewRecruits, kFewRecruitsShare * static_cast<double>(living));
}

Roster recruits_of(Roster fresh, const Command& command, const Army& army, std::vector<Disc>& taken) {
  const Units& units = army.units();
  const ParsedTactics& tactics = command.order->tactics;
  const bool has_set_slots = tactics.shape.listed || tactics.formation.slot_count;
  for (Squad& squad : fresh) {
    const double spacing = squad.layout.spacing;
    DiscSet held(spacing);
    for (const int unit : squad.units) {
      if (!units.has_slot[unit]) continue;
      held.add(units.slot[unit], 0);
      if (!has_set_slots)
        taken.push_back({units.slot[unit], spacing - squad.clearance.radius, squad.clearance.aloft()});
    }
    drop_members(squad, [&](int unit) {
      return std::ranges::any_of(command.roster,
                                 [&](const Squad& old) { return std::ranges::binary_search(old.units, unit); });
    });
    std::vector<std::pair<double, Pose>> by_room;
    for (const Pose& slot : squad.layout.slots) {
      const double room = held.gap_to(command.destination().to_map(slot.position), spacing);
      if (!has_set_slots || room > squad.clearance.radius) by_room.emplace_back(room, slot);
    }
    std::ranges::stable_sort(by_room, std::greater(), &std::pair<double, Pose>::first);
    by_room.resize(std::min(by_room.size(), squad.units.size()));
    squad.recruited = true;
    squad.layout.slots.clear();
    for (const auto& [room, slot] : by_room) squad.layout.slots.push_back(slot);
  }
  std::erase_if(fresh, [](const Squad& squad) { return squad.units.empty(); });
  return fresh;
}

}  // namespace muster
