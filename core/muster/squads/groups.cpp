#include "muster/squads/groups.hpp"

#include <algorithm>
#include <set>

#include "muster/base/assert.hpp"

namespace muster {

Groups::Groups(const std::vector<Group>& listed, const Methods& methods) : groups_(listed.size()) {
  std::vector<Listing> listings;
  listings.reserve(listed.size());
  for (const Group& group : listed) listings.push_back({group.name, {group.tactics, methods}});
  listed_ = std::make_shared<const std::vector<Listing>>(std::move(listings));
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
    if (!group.team.empty() && std::ranges::count(teams, group.team) == 0) teams.push_back(group.team);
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
    thinned.insert(army.units().group[unit]);
  }
  for (const int group : thinned) groups.strike_off(group, army.units().alive);
}

}  // namespace muster
