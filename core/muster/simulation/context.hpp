#pragma once

#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "muster/navigation/navigator.hpp"
#include "muster/simulation/scenario.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// What the systems of one simulation share.
class Context {
 public:
  Context(Scenario given, Execution execution);

  Scenario scenario;  ///< Changed by `add_order` alone.
  const Executor executor;
  State state;
  /// The living units of each group, in rising order; none for a group of groups.
  std::vector<std::vector<int>> members;
  /// Every unit that each group ever had, in rising order.
  std::vector<std::vector<int>> enlisted;
  /// For each group: whether it is in a fight.
  std::vector<std::uint8_t> fighting;
  /// Counts the changes to each group's members.
  std::vector<int> roster_revision;
  /// For each unit: whether the terrain leaves it no way to its slot.
  std::vector<std::uint8_t> stranded;
  /// For each group: whether an order of its own has taken it out of the formation above it.
  std::vector<std::uint8_t> detached;
  /// The map that units go by. It is ahead of `state.map` while cells wait to be vacated.
  Grid lasting_map;

  const UnitType& type_of(int unit) const { return scenario.unit_types[state.units.type[unit]]; }
  /// Unlike one into `scenario.orders`, the reference outlives `add_order`.
  const Order& order(int index) const { return orders_[index]; }
  int add_order(Order order);
  Execution execution() const { return {executor.threads(), executor.simd()}; }
  /// At least 1.
  int ticks_in(double seconds) const { return std::max(1, floor_to_int(seconds / scenario.dt + 0.5)); }
  /// `group` and every group below it, parents first.
  std::vector<int> groups_under(int group) const;
  /// The same without those that are detached, and the living units of these.
  std::vector<int> groups_following(int group) const;
  std::vector<int> units_following(int group) const;
  Vec2 centre_of_mass(std::span<const int> units) const;

  /// Of the lasting map.
  std::shared_ptr<const TerrainView> view(const UnitType& type);

  /// Gives `units` new missions like `pattern`, one for each terrain view among them. Under an order, each has a
  /// field towards those of its units' slots that are in sight of the goal.
  void give_missions(std::span<const int> units, const Mission& pattern);
  /// Takes slots and orders from `units`, which then hold their ground.
  void stand_down(std::span<const int> units, const Tactics& tactics);
  /// Call once `lasting_map` has changed, before any view is asked for.
  void forget_views() { navigator_.terrain_changed(); }
  /// Brings the views and fields of all missions up to date, and finds who is stranded.
  void refresh_missions() { refresh_missions({}); }
  /// Adds a copy of `mission` that no order looks after.
  int copy_mission(int mission);

  /// The cells that the formation of each order keeps strangers out of.
  using Footprints = std::map<int, std::vector<Cell>>;
  /// Rebuilds the views and fields of the strangers. Returns the orders whose footprint changed.
  std::vector<int> set_footprints(Footprints footprints);
  /// The map as it will be, with `mark` on the footprints of all orders but this one.
  Grid map_for(int order, Tile mark) const;

  int add_unit(int group, int type, Vec2 position);
  void remove_units(std::span<const int> units);

  /// Holds for this tick only.
  void set_lead(int unit, SteeringTarget lead);
  void clear_leads();

  /// Whether the run lasts beyond `tick`; warns about the key `path` if not.
  bool comes_in_time(const std::string& path, int tick);
  /// A warning that was already given is dropped.
  void warn(std::string warning);

 private:
  std::vector<int> descend(int group, bool with_detached) const;
  void equip(Mission& mission, std::span<const int> units);
  void refresh_missions(std::span<const int> changed_footprints);

  void enlist(int unit, int mission);

  std::deque<Order> orders_;
  Navigator navigator_;
  Footprints footprints_;
  std::vector<int> mission_sizes_;
  std::vector<int> mission_types_;  ///< For each mission, a unit type that has its view.
  bool has_leads_ = false;
};

}  // namespace muster
