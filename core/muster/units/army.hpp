#pragma once

#include <span>
#include <utility>
#include <vector>

#include "muster/navigation/terrain.hpp"
#include "muster/units/unit_type.hpp"
#include "muster/units/units.hpp"

namespace muster {

/// The units of all groups, with their types: where they come and go, and get their steering targets. Like every
/// system it is made for one call, and keeps nothing but what it was handed.
class Army {
 public:
  /// The parts of the state that it works on.
  struct Records {
    Units& units;
    std::vector<double>& facing;
    std::vector<double>& health;
    std::int64_t& revision;
  };

  /// With a clearance for each type.
  Army(Records records, std::span<const UnitType> types, std::span<const Clearance> clearances, double arrival_radius)
      : records_(records), types_(types), clearances_(clearances), arrival_radius_(arrival_radius) {}

  const Units& units() const { return records_.units; }
  int size() const { return static_cast<int>(units().size()); }
  std::span<const UnitType> types() const { return types_; }
  const UnitType& type_of(int unit) const { return types_[units().type[unit]]; }
  const Clearance& clearance_of_type(int type) const { return clearances_[type]; }
  const Clearance& clearance_of(int unit) const { return clearances_[units().type[unit]]; }
  double arrival_radius() const { return arrival_radius_; }
  bool arrived(int unit) const { return units().arrived(unit, arrival_radius_); }
  double facing(int unit) const { return records_.facing[unit]; }
  double health(int unit) const { return records_.health[unit]; }
  Vec2 centre_of_mass(std::span<const int> members) const;
  /// See MotionStep::revision.
  std::int64_t revision() const { return records_.revision; }

  int add(int group, int type, Vec2 position, int team = -1);
  void remove(int unit);
  void wound(int unit, double damage) { records_.health[unit] -= damage; }
  void face(int unit, double degrees) { records_.facing[unit] = degrees; }
  /// The unit gives way again, until it is told to `hold`.
  void set_stance(int unit, Stance stance);
  void hold(int unit);
  void give_slot(int unit, Vec2 slot);
  /// Takes its slot, and has it hold its ground at `post`.
  void post(int unit, Vec2 post);
  /// Lets those of `members` that are in each other's way exchange slots, and returns the pairs to follow.
  std::vector<std::pair<int, int>> swap_slots(std::span<const Mission> missions, std::span<const int> members);
  /// For two units that have exchanged their slots.
  void follow_swap(int unit, int other) {
    std::swap(records_.facing[unit], records_.facing[other]);
    revise();
  }
  void set_mission(int unit, int mission) { records_.units.mission[unit] = mission; }
  void set_party(int unit, int party) { records_.units.party[unit] = party; }
  void set_queued(std::vector<std::uint8_t> queued) { records_.units.queued = std::move(queued); }
  void set_round(int unit, Round round) { records_.units.round[unit] = round; }
  /// Has the movement models look for what has changed.
  void revise() { ++records_.revision; }

  /// Holds for this tick only.
  void steer(int unit, SteeringTarget target, Steerer by);
  void clear_steering_targets();

 private:
  Records records_;
  std::span<const UnitType> types_;
  std::span<const Clearance> clearances_;
  double arrival_radius_;
};

/// `"reassign": "swap"`: neighbours of one type and mission exchange slots where one is in the other's way.
/// Changes `units.slot` among `members` and returns the pairs; the caller then bumps the revision. Every swap
/// lowers the sum of squared distances to the slots, so swapping ends. A few calls a second are enough.
std::vector<std::pair<int, int>> swap_slots(Units& units, std::span<const Mission> missions,
                                            std::span<const int> members);

}  // namespace muster
