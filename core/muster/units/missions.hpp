#pragma once

#include <memory>
#include <span>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/units/army.hpp"
#include "muster/units/movement_model.hpp"

namespace muster {

/// What `Missions` keeps beside the missions that observers see.
struct MissionBook {
  static constexpr int kNone = -1;

  struct Entry {
    int type = 0;  ///< A unit type that has its view.
    int units = 0;
    int stand_in = kNone;        ///< Its copy with a lent view.
    int original = kNone;        ///< For such a copy.
    std::int64_t batch = kNone;  ///< Equal for the missions that one call gave.
    std::vector<Penalty> penalties = {};
    bool spent = false;  ///< Its units have arrived, and its field has been replaced by one round their slots.
  };

  std::vector<Entry> entries;  ///< Beside the missions.
  std::vector<int> closed;
  std::vector<int> borrowers;
  std::vector<std::uint8_t> stranded;
  std::int64_t opened = 0;
};

/// Who is on which mission, their views and fields, and who has no way to its slot. The place of a mission that nobody
/// is on is used again, so that a long game needs no more than a short one.
class Missions {
 public:
  Missions(std::vector<Mission>& missions, MissionBook& book, Army& army, Terrain& terrain, Warnings& warnings)
      : missions_(missions), book_(book), army_(army), terrain_(terrain), warnings_(warnings) {}

  const Army& army() const { return army_; }
  const Mission& of(int unit) const { return missions_[army_.units().mission[unit]]; }
  std::span<const Mission> all() const { return missions_; }
  const TerrainView& view_of(int unit) const { return *of(unit).view; }
  std::int64_t opened() const { return book_.opened; }
  bool steps_on_nodes(int unit) const { return of(unit).model->on_nodes; }
  /// Whether the terrain leaves it no way to its slot.
  bool stranded(int unit) const { return book_.stranded[unit] != 0; }
  bool can_reach_slot(int unit) const { return army_.units().has_slot[unit] && !stranded(unit); }

  /// Gives `units` new missions, one for each terrain view among them. Under an order, those that fit the same gaps
  /// share a field towards those of their units' slots that are in sight of the goal.
  void give(std::span<const int> units, const Mission& pattern);
  /// For one unit, which shares the mission of any that are bound for the same goal under the same order.
  void send(int unit, const Mission& pattern);
  /// Puts units of one mission on a copy of it, whose routes pay these penalties.
  void divert(std::span<const int> units, std::vector<Penalty> penalties);
  /// Takes the slots from `units`, which then hold their ground under `idle`.
  void stand_down(std::span<const int> units, const Mission& idle);
  /// For a unit that is removed, or gets another mission.
  void discharge(int unit);
  void strand(int unit) { book_.stranded[unit] = 1; }

  /// Brings views and fields up to date after a change of terrain, and finds who is stranded.
  void refresh();
  /// The same for the units under these orders only.
  void refresh(std::span<const int> orders);
  /// Once a tick, at its end: lets go of the ground that units have left behind.
  void tend_fields(int tick);

  /// Until `take_back_views`, puts the unit on a copy of its mission that has this view and no field.
  void lend_view(int unit, const std::shared_ptr<const TerrainView>& view);
  void take_back_views();

 private:
  using Entry = MissionBook::Entry;
  static constexpr int kNone = MissionBook::kNone;
  /// A mission and who is on it.
  struct Crew {
    int mission;
    std::vector<int> units;
  };
  /// Crews that were given their missions together and fit the same gaps, the widest first.
  using Peers = std::vector<Crew>;

  int open(Mission mission, Entry entry);
  void close(int mission);
  int own_mission(int unit) const;
  std::vector<Crew> all_crews() const;
  std::vector<Peers> peers_among(std::vector<Crew> crews);
  bool under_order(const Crew& crew) const { return missions_[crew.mission].order >= 0 && !crew.units.empty(); }
  const Clearance& clearance_of(const Crew& crew) const {
    return army_.clearance_of_type(book_.entries[crew.mission].type);
  }
  void equip(const Peers& peers);
  void find_stranded(const Crew& crew);
  void give_field(const Peers& peers, std::shared_ptr<const FlowField> former);

  std::vector<Mission>& missions_;
  MissionBook& book_;
  Army& army_;
  Terrain& terrain_;
  Warnings& warnings_;
};

}  // namespace muster
