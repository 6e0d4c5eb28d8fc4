#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "muster/simulation/registry.hpp"
#include "muster/squads/order.hpp"
#include "muster/units/unit_type.hpp"
#include "muster/world/grid.hpp"

namespace muster {

constexpr int kMaxUnits = 1'000'000;
constexpr int kMaxTicks = 10'000'000;

struct Event {
  int tick = 0;
  std::string type;
  std::optional<Rect> rect;
  std::optional<int> weight;
  std::string surface = "ground";
  std::string group;
  std::optional<int> count;
  std::string pick = "random";
  std::string unit_type;
  Spawn spawn;
};

struct Scenario {
  std::string name;
  std::int64_t seed = 1;
  int ticks = 6000;
  double dt = 0.05;
  std::string stop = "settled";
  double arrival_radius = 0.2;
  Grid map;
  std::vector<UnitType> unit_types = {UnitType{}};
  Tactics tactics;
  std::vector<Group> groups;
  std::vector<Order> orders;
  std::vector<Event> events;
};

enum class EventType : std::uint8_t { set_terrain, clear_terrain, add_units, remove_units };
enum class Pick : std::uint8_t { random, leader, left, right };
/// `rounds` is "settled" where an order repeats, so that the ticks are meant to run out.
enum class StopRule : std::uint8_t { settled, ticks, rounds };

EventType parse_type(const Event& event);
Pick parse_pick(const Event& event);
StopRule parse_stop(const Scenario& scenario);
/// What an event that changes the terrain makes of its cells.
Tile parse_tile(const Event& event);

/// The units that a group starts with, in whichever way it lists them.
std::vector<Contingent> contingents_of(const Group& group);
/// The units that an "add_units" event brings to `group`.
Contingent contingent_of(const Event& event, const Group& group);

/// Units of one group and type that are numbered in a row.
struct Intake {
  std::int64_t end;  ///< One past the last number.
  int group;
  std::string type;
};
/// All units of a scenario, by number: those that the groups start with, then those that events add.
std::vector<Intake> intakes_of(const Scenario& scenario);
/// Null if there is no such unit.
const Intake* intake_of(const std::vector<Intake>& intakes, int unit);

/// Every key but `map`, whose sources (files, generators) belong to the reader.
void describe(KeyVisitor& keys, Scenario& scenario, const Methods& methods = Registry::built_in());
void describe(KeyVisitor& keys, Order& order, const Scenario& scenario, const NameIndex& groups,
              const Methods& methods);
void describe(KeyVisitor& keys, Event& event);

/// What single keys' ranges cannot show, such as an order for an unknown group.
Faults find_faults(const Scenario& scenario);
/// The same for one more order, in a run that has had so many units.
Faults find_faults(const Scenario& scenario, const Order& order, std::int64_t units);
/// And for one more event, whose keys are reported under `path`.
Faults find_faults(const Scenario& scenario, const Event& event, const std::string& path);

// Finds the unit types that a movement model is asked to move and cannot. Each line starts with a key's path. The
// scenario must have no other faults.
std::vector<std::string> find_model_faults(const Scenario& scenario, const Methods& methods);
/// For units of one type under these tactics.
std::vector<std::string> find_model_faults(const UnitType& type, const Tactics& tactics, const Methods& methods);

}  // namespace muster
