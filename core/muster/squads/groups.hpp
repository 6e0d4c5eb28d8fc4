#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "muster/squads/parsed_order.hpp"
#include "muster/units/missions.hpp"

namespace muster {

/// Owns group membership: which units are in which group, and which groups follow which. Groups are numbered as listed.
/// A selection is a group without a name, numbered after those, that borrows its units for as long as they obey it.
class Groups {
 public:
  /// `methods` must outlive it, and every member group must be listed.
  Groups(const std::vector<Group>& listed, const Methods& methods);

  int size() const { return static_cast<int>(groups_.size()); }
  /// -1 for none.
  int named(std::string_view name) const { return (*names_)(name); }
  const std::string& name(int group) const { return (*listed_)[group].name; }
  const ParsedTactics& tactics(int group) const { return (*listed_)[group].tactics; }
  /// Teams are numbered from 0, and -1 is none. A group without one takes that of the nearest group above it.
  int team(int group) const { return groups_[group].team; }
  int team_count() const { return team_count_; }
  /// The groups that hold its slots; none for a group of units.
  std::span<const int> member_groups(int group) const { return groups_[group].member_groups; }
  /// Its living units that no selection has borrowed, in rising order; none for a group of groups.
  std::span<const int> units(int group) const { return groups_[group].units; }
  /// Every unit that it ever had, in rising order.
  std::span<const int> enlisted(int group) const { return groups_[group].enlisted; }
  /// Counts the changes to its units.
  int revision(int group) const { return groups_[group].revision; }
  /// Whether an order of its own has taken it out of the formation above it.
  bool detached(int group) const { return groups_[group].detached; }

  /// `group` and every group below it, parents first.
  std::vector<int> under(int group) const { return descend(group, true); }
  /// The same without those that are detached, and the living units of these.
  std::vector<int> following(int group) const { return descend(group, false); }
  std::vector<int> units_following(int group) const;
  /// The living units that belong to it or to a group below it, whomever they follow, in rising order.
  std::vector<int> units_under(int group, const Units& units) const;
  bool is_selection(int group) const { return group >= std::ssize(*listed_); }
  /// Whether `below` is `group` or a group under it.
  bool contains(int group, int below) const;

  void enlist(int group, int unit);
  /// Drops the units of `group` that are no longer alive.
  void strike_off(int group, std::span<const std::uint8_t> alive);
  /// Takes it out of the formation above it, and has all groups below it follow it again.
  void detach(int group);
  /// Makes a selection of these living units, and returns its number.
  int select(std::span<const int> units, Army& army);
  /// Returns them to their own groups.
  void recall(std::span<const int> units, Army& army) { transfer(units, std::nullopt, army); }
  /// Frees the numbers of the selections that have no units left, and returns them.
  std::vector<int> disband_empty_selections();

 private:
  struct Listing {
    std::string name;
    ParsedTactics tactics;
  };
  struct Membership {
    int parent = -1;
    std::vector<int> member_groups = {};
    std::vector<int> units = {};
    std::vector<int> enlisted = {};
    int revision = 0;
    bool detached = false;
    int team = -1;
    bool disbanded = false;
  };
  std::vector<int> descend(int group, bool with_detached) const;
  void transfer(std::span<const int> units, std::optional<int> selection, Army& army);

  std::shared_ptr<const std::vector<Listing>> listed_;  ///< Shared with copies, whose squads point into it too.
  std::shared_ptr<const NameIndex> names_;
  std::vector<Membership> groups_;
  int team_count_ = 0;
};

/// The units that follow `group` and have a speed, in rising order. The others get no slot.
std::vector<int> movers_of(int group, const Groups& groups, const Army& army);

/// Takes living units out of the run: off the field, their missions and their groups.
void remove_units(std::span<const int> units, Army& army, Missions& missions, Groups& groups);

}  // namespace muster
