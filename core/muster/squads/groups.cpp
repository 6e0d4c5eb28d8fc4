#include "muster/squads/groups.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "muster/base/assert.hpp"

namespace muster {

Groups::Groups(const std::vector<Group>& listed, const Methods& methods) : groups_(listed.size()) {
  std::vector<Listing> listings;
  listings.reserve(listed.size());
  for (const Group& group : listed) listings.push_back({group.name, {group.tactics, methods}});
  listed_ = std::make_shared<const std::vector<Listing>>(std::move(listings));
  names_ = std::make_shared<const NameIndex>(*listed_);
  for (int group = 0; group < size(); ++group) {
    for (const std::string& name : listed[group].members) {
      const int member = named(name);
      MUSTER_ASSERT(member >= 0 && groups_[member].parent < 0);
      groups_[group].member_groups.push_back(member);
      groups_[member].parent = group;
    }
  }
  std::vector<std::string> teams;
  for (const Group& group : listed) {
    if (!group.team.empty() && !muster::contains(teams, group.team)) teams.push_back(group.team);
  }
  team_count_ = static_cast<int>(teams.size());
  for (int group = 0; group < size(); ++group) {
    int source = group;
    while (source >= 0 && listed[source].team.empty()) source = groups_[source].parent;
    if (source >= 0)
      groups_[group].team = static_cast<int>(std::ranges::find(teams, listed[source].team) - teams.begin());
  }
}

std::vector<int> Groups::descend(int group, bool with_detached) const {
  std::vector<int> found = {group};
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const int member : member_groups(found[i])) {
      if (with_detached || !detached(member)) found.push_back(member);
    }
  }
  return found;
}

std::vector<int> Groups::units_following(int group) const {
  std::vector<int> found;
  for (const int below : following(group)) found.insert(found.end(), units(below).begin(), units(below).end());
  if (!member_groups(group).empty()) std::ranges::sort(found);
  return found;
}

std::vector<int> Groups::units_under(int group, const Units& units) const {
  std::vector<int> found;
  for (const int below : under(group))
    std::ranges::copy_if(enlisted(below), std::back_inserter(found), [&](int unit) { return units.alive[unit]; });
  if (!member_groups(group).empty()) std::ranges::sort(found);
  return found;
}

bool Groups::contains(int group, int below) const {
  while (below >= 0 && below != group) below = groups_[below].parent;
  return below == group;
}

void Groups::enlist(int group, int unit) {
  MUSTER_ASSERT(member_groups(group).empty());
  groups_[group].units.push_back(unit);
  groups_[group].enlisted.push_back(unit);
  ++groups_[group].revision;
}

void Groups::strike_off(int group, std::span<const std::uint8_t> alive) {
  std::erase_if(groups_[group].units, [&](int unit) { return !alive[unit]; });
  ++groups_[group].revision;
}

void Groups::detach(int group) {
  for (const int below : under(group)) groups_[below].detached = below == group;
}

void Groups::transfer(std::span<const int> units, std::optional<int> selection, Army& army) {
  const std::vector<int>& party = army.units().party;
  std::set<int> changed;
  for (const int unit : units) {
    const int to = selection.value_or(army.units().group[unit]);
    if (to == party[unit]) continue;
    changed.insert({party[unit], to});
    groups_[to].units.push_back(unit);
    army.set_party(unit, to);
  }
  for (const int group : changed) {
    std::erase_if(groups_[group].units, [&](int unit) { return party[unit] != group; });
    std::ranges::sort(groups_[group].units);
    ++groups_[group].revision;
  }
}

int Groups::select(std::span<const int> units, Army& army) {
  const auto free = std::ranges::find_if(groups_.begin() + std::ssize(*listed_), groups_.end(), &Membership::disbanded);
  const auto selection = static_cast<int>(free - groups_.begin());
  (selection == size() ? groups_.emplace_back() : *free) = {};
  transfer(units, selection, army);
  return selection;
}

std::vector<int> Groups::disband_empty_selections() {
  std::vector<int> freed;
  for (auto group = static_cast<int>(listed_->size()); group < size(); ++group) {
    if (units(group).empty() && !std::exchange(groups_[group].disbanded, true)) freed.push_back(group);
  }
  return freed;
}

std::vector<int> movers_of(int group, const Groups& groups, const Army& army) {
  std::vector<int> units = groups.units_following(group);
  std::erase_if(units, [&](int unit) { return army.units().speed[unit] == 0; });
  return units;
}

void remove_units(std::span<const int> units, Army& army, Missions& missions, Groups& groups) {
  std::set<int> thinned;
  for (const int unit : units) {
    army.remove(unit);
    missions.discharge(unit);
    thinned.insert(army.units().party[unit]);
  }
  for (const int group : thinned) groups.strike_off(group, army.units().alive);
}

}  // namespace muster
